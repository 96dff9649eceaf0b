import { pointEvaluator } from "../../formula/evaluate.ts";
import { type Expression, isNumber, unknown } from "../../formula/tree.ts";
import { addMultiple } from "../../numerics/vectors.ts";
import { PLANE_SIDES } from "../../problem/species.ts";
import type { LinearisedTerms } from "../discretisation.ts";
import { TermValues } from "../line/term-values.ts";
import type { PlaneEquation, PlaneSpecies, Term } from "./equation.ts";
import { type SideNodes, sideNodes } from "./mesh.ts";

/** The whole plane or one side: some nodes, with the terms that are taken there. */
interface Region extends SideNodes {
  inputs: Record<string, Float64Array | number>;
  /** For each species; null if it has none here. */
  terms: (Term | null)[];
  values: TermValues;
  slopes: TermValues;
}

/** Bottom and top first, so that left and right hold the corners. */
export const PINNING_ORDER = [2, 3, 0, 1];

/** Evaluates an equation's trees on the host. */
export class PlaneValues {
  private readonly equation: PlaneEquation;
  private readonly timeColumns: ((time: number) => number)[];
  private readonly inside: Region;
  private readonly sides: Region[];
  private readonly sources: TermValues;
  private readonly pinned: TermValues[];
  private time = Number.NaN;

  constructor(equation: PlaneEquation) {
    const { mesh, species, timeColumns } = equation;
    this.equation = equation;
    this.timeColumns = timeColumns.map((formula) => pointEvaluator(formula, ["t"]));
    this.inside = this.region(
      { first: 0, stride: 1, count: mesh.nodes, areaPerVolume: 1 },
      ({ reaction }) => reaction,
    );
    this.sides = PLANE_SIDES.map((_, index) =>
      this.region(sideNodes(mesh, index), ({ sides: { [index]: side } }) =>
        side && !side.dirichlet ? side.inflow : null,
      ),
    );
    this.sources = new TermValues(
      species.map(({ source }) => source),
      this.inside.inputs,
      mesh.nodes,
    );
    this.pinned = this.sides.map(({ inputs, count }, index) => {
      const trees = species.flatMap(({ sides: { [index]: side } }) => (side?.dirichlet ? [side.value] : []));
      return new TermValues(trees, inputs, count);
    });
  }

  /** Gives the Dirichlet entries their values. */
  pin(state: Float64Array, time: number): void {
    const { mesh, species } = this.equation;
    this.setTime(time);
    for (const [own, { sides }] of species.entries()) {
      for (const index of PINNING_ORDER) {
        const side = sides[index];
        if (!side?.dirichlet) continue;
        const { first, stride, count } = this.sides[index];
        const values = this.pinned[index].of(side.value);
        for (let k = 0; k < count; k++) state[own * mesh.nodes + first + k * stride] = values[k];
      }
    }
  }

  /** Writes all of u' but the diffusion, laid out as a state is. */
  loads(state: Float64Array, time: number, out: Float64Array): void {
    const { mesh, species } = this.equation;
    const blocks = species.map((_, own) => out.subarray(own * mesh.nodes, (own + 1) * mesh.nodes));
    this.setState(state, time);
    for (const [own, { source }] of species.entries()) blocks[own].set(this.sources.of(source));
    for (const region of [this.inside, ...this.sides]) {
      region.values.update();
      for (const [own, term] of region.terms.entries())
        if (term) addTerm(region, region.values, term.value, blocks[own]);
    }
  }

  /** Writes the loads' derivatives to `out[species * count + other]`, of all terms or of some. */
  slopes(state: Float64Array, time: number, terms: LinearisedTerms | "reaction", out: Float64Array[]): void {
    this.setState(state, time);
    for (const entries of out) entries.fill(0);
    const regions = { all: [this.inside, ...this.sides], transport: this.sides, reaction: [this.inside] };
    for (const region of regions[terms]) {
      region.slopes.update();
      for (const [own, term] of region.terms.entries()) {
        for (const [other, slope] of term?.byValue.entries() ?? [])
          addTerm(region, region.slopes, slope, out[own * region.terms.length + other]);
      }
    }
  }

  private region(nodes: SideNodes, termOf: (species: PlaneSpecies) => Term | null): Region {
    const { species, nodeColumns } = this.equation;
    const inputs = Object.fromEntries(
      nodeColumns.map((column, index) => [`space:${index}`, gather(nodes, column)]),
    );
    const terms = species.map(termOf);
    const values = terms.flatMap((term) => term?.value ?? []);
    const slopes = terms.flatMap((term) => term?.byValue ?? []);
    return {
      ...nodes,
      inputs,
      terms,
      values: new TermValues(values, inputs, nodes.count),
      slopes: new TermValues(slopes, inputs, nodes.count, true),
    };
  }

  private setState(state: Float64Array, time: number): void {
    const { mesh, species } = this.equation;
    this.setTime(time);
    for (const region of [this.inside, ...this.sides]) {
      for (const own of species.keys())
        region.inputs[unknown(own)] = gather(region, state.subarray(own * mesh.nodes));
    }
  }

  private setTime(time: number): void {
    if (time === this.time) return;
    this.time = time;
    for (const [index, column] of this.timeColumns.entries()) {
      const value = column(time);
      for (const { inputs } of [this.inside, ...this.sides]) inputs[`time:${index}`] = value;
    }
    for (const values of [this.sources, ...this.pinned]) values.update();
  }
}

/** The values at some nodes: a view if they are neighbours. */
function gather({ first, stride, count }: SideNodes, values: Float64Array): Float64Array {
  if (stride === 1) return values.subarray(first, first + count);
  const gathered = new Float64Array(count);
  for (let k = 0; k < count; k++) gathered[k] = values[first + k * stride];
  return gathered;
}

function addTerm(nodes: SideNodes, values: TermValues, tree: Expression, out: Float64Array): void {
  if (isNumber(tree, 0)) return;
  const { first, stride, count, areaPerVolume } = nodes;
  const own = values.of(tree);
  if (stride === 1) addMultiple(out.subarray(first, first + count), areaPerVolume, own);
  else for (let k = 0; k < count; k++) out[first + k * stride] += areaPerVolume * own[k];
}
