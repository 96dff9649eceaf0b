import { type Inputs, pointEvaluator } from "../../formula/evaluate.ts";
import { type Expression, isNumber, unknown } from "../../formula/tree.ts";
import type { LinearisedTerms } from "../discretisation.ts";
import { TermValues } from "../line/term-values.ts";
import type { PlaneEquation, Term } from "./equation.ts";
import { type SideNodes, sideNodes } from "./mesh.ts";

/** The whole plane or one side: some nodes, with what each species has there. */
interface Region extends SideNodes {
  inputs: Record<string, Float64Array | number>;
  /** A source or a Dirichlet value, which holds no unknown; and a reaction or an inflow. */
  trees: { given?: Expression; term?: Term }[];
  given: TermValues;
  values: TermValues;
  slopes: TermValues;
}

/** Bottom and top first, so that left and right hold the corners. */
export const PINNING_ORDER = [2, 3, 0, 1];

/** Evaluates an equation's trees on the host. */
export class PlaneValues {
  private readonly equation: PlaneEquation;
  private readonly timeColumns: ((time: number) => number)[];
  /** The whole plane, then its sides in `PINNING_ORDER`. */
  private readonly regions: Region[];
  private time = Number.NaN;

  constructor(equation: PlaneEquation) {
    const { mesh, species, timeColumns } = equation;
    this.equation = equation;
    this.timeColumns = timeColumns.map((formula) => pointEvaluator(formula, ["t"]));
    const whole = { first: 0, stride: 1, count: mesh.nodes, areaPerVolume: 1 };
    const onSide = (index: number): Region["trees"] =>
      species.map(({ sides: { [index]: side } }) =>
        side?.dirichlet ? { given: side.value } : { term: side?.inflow },
      );
    const inside = species.map(({ source, reaction }) => ({ given: source, term: reaction }));
    this.regions = [
      this.region(whole, inside),
      ...PINNING_ORDER.map((index) => this.region(sideNodes(mesh, index), onSide(index))),
    ];
  }

  /** Gives the Dirichlet entries their values. */
  pin(state: Float64Array, time: number): void {
    this.setTime(time);
    for (const region of this.regions.slice(1)) this.setGiven(region, state);
  }

  /** Writes all of u' but the diffusion, laid out as a state is. */
  loads(state: Float64Array, time: number, out: Float64Array): void {
    this.setState(state, time);
    this.setGiven(this.regions[0], out);
    for (const region of this.regions) {
      region.values.update();
      for (const [species, { term }] of region.trees.entries())
        if (term)
          addTerm(region, region.values, term.value, out.subarray(species * this.equation.mesh.nodes));
    }
  }

  /** Writes the derivatives of all loads or of some to `out[species * count + other]`. A Dirichlet entry has none. */
  slopes(state: Float64Array, time: number, terms: LinearisedTerms, out: Float64Array[]): void {
    const { regions, equation } = this;
    const count = equation.species.length;
    this.setState(state, time);
    for (const entries of out) entries.fill(0);
    for (const region of terms === "all" ? regions : regions.slice(1)) {
      region.slopes.update();
      for (const [species, { term }] of region.trees.entries())
        for (const [other, slope] of term?.byValue.entries() ?? [])
          addTerm(region, region.slopes, slope, out[species * count + other]);
    }
    for (const [species, { pinned }] of equation.species.entries())
      for (const node of pinned)
        for (let other = 0; other < count; other++) out[species * count + other][node] = 0;
  }

  /** What the trees read at the nodes from `from` up to `to`. */
  inputsAt(state: Float64Array, time: number, from: number, to: number): Inputs {
    const { mesh, species, nodeColumns } = this.equation;
    return Object.fromEntries([
      ...nodeColumns.map((column, index) => [`space:${index}`, column.subarray(from, to)]),
      ...this.timeColumns.map((column, index) => [`time:${index}`, column(time)]),
      ...species.map((_, index) => [unknown(index), state.subarray(index * mesh.nodes).subarray(from, to)]),
    ]);
  }

  private region(nodes: SideNodes, trees: Region["trees"]): Region {
    const columns = this.equation.nodeColumns.map((column, index) => [
      `space:${index}`,
      gather(nodes, column),
    ]);
    const inputs = Object.fromEntries(columns);
    const terms = trees.flatMap(({ term }) => term ?? []);
    const [given, values, slopes] = [
      trees.flatMap(({ given }) => given ?? []),
      terms.map(({ value }) => value),
      terms.flatMap(({ byValue }) => byValue),
    ];
    return {
      ...nodes,
      inputs,
      trees,
      given: new TermValues(given, inputs, nodes.count),
      values: new TermValues(values, inputs, nodes.count),
      slopes: new TermValues(slopes, inputs, nodes.count, true),
    };
  }

  private setGiven({ first, stride, count, trees, given }: Region, out: Float64Array): void {
    for (const [species, { given: tree }] of trees.entries()) {
      const [values, start] = [tree && given.of(tree), species * this.equation.mesh.nodes + first];
      for (let k = 0; values && k < count; k++) out[start + k * stride] = values[k];
    }
  }

  private setState(state: Float64Array, time: number): void {
    const { mesh, species } = this.equation;
    this.setTime(time);
    for (const region of this.regions)
      for (const index of species.keys())
        region.inputs[unknown(index)] = gather(region, state.subarray(index * mesh.nodes));
  }

  private setTime(time: number): void {
    if (time === this.time) return;
    this.time = time;
    const columns = this.timeColumns.map((column) => column(time));
    for (const { inputs, given } of this.regions) {
      for (const [index, value] of columns.entries()) inputs[`time:${index}`] = value;
      given.update();
    }
  }
}

/** The values at some nodes: a view if they are neighbours. */
function gather({ first, stride, count }: SideNodes, values: Float64Array): Float64Array {
  return stride === 1
    ? values.subarray(first, first + count)
    : new Float64Array(count).map((_, k) => values[first + k * stride]);
}

function addTerm(
  { first, stride, count, areaPerVolume }: SideNodes,
  values: TermValues,
  tree: Expression,
  out: Float64Array,
): void {
  if (isNumber(tree, 0)) return;
  const added = values.of(tree);
  for (let k = 0; k < count; k++) out[first + k * stride] += areaPerVolume * added[k];
}
