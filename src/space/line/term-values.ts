import { repeatedEvaluator } from "../../codegen/index.ts";
import { type ArrayEvaluator, arrayEvaluator, pointEvaluator } from "../../formula/evaluate.ts";
import { call, dependsOn, dependsOnState, type Expression, sharing, unknown } from "../../formula/tree.ts";
import { vectors } from "../../numerics/vectors.ts";
import type { LineEquation, Term } from "./equation.ts";
import { endNode } from "./mesh.ts";

type Inputs = Record<string, Float64Array | number>;

/** The inputs of an equation's trees, at one state and time. */
export class EquationInputs {
  readonly elements: Inputs;
  readonly nodes: Inputs;
  /** At the left end and at the right. */
  readonly ends: [Inputs, Inputs] = [{}, {}];
  private readonly equation: LineEquation;
  private readonly timeColumns: ((time: number) => number)[];
  private readonly means: Float64Array[];
  private readonly gradients: Float64Array[];

  constructor(equation: LineEquation) {
    const { mesh, species, elementColumns, nodeColumns, timeColumns } = equation;
    const named = (columns: Float64Array[]): Inputs =>
      Object.fromEntries(columns.map((column, index) => [`space:${index}`, column]));
    this.equation = equation;
    this.elements = named(elementColumns);
    this.nodes = named(nodeColumns);
    this.timeColumns = timeColumns.map((formula) => pointEvaluator(formula, ["t"]));
    this.means = vectors(mesh.elements, species.length);
    this.gradients = vectors(mesh.elements, species.length);
    for (let index = 0; index < species.length; index++) {
      this.elements[unknown(index)] = this.means[index];
      this.elements[unknown(index, true)] = this.gradients[index];
    }
  }

  /** A caller whose element terms are fixed may do without the elements' inputs. */
  set(state: Float64Array, time: number, inElements: boolean = true): void {
    const { mesh, species } = this.equation;
    for (const [index, column] of this.timeColumns.entries()) {
      const value = column(time);
      for (const inputs of [this.elements, this.nodes, ...this.ends]) inputs[`time:${index}`] = value;
    }
    for (let index = 0; index < species.length; index++) {
      const name = unknown(index);
      const values = state.subarray(index * mesh.nodes, (index + 1) * mesh.nodes);
      this.nodes[name] = values;
      this.ends[0][name] = values[0];
      this.ends[1][name] = values[mesh.nodes - 1];
      if (inElements) takeMidpoints(values, mesh.lengths, this.means[index], this.gradients[index]);
    }
  }
}

function takeMidpoints(
  values: Float64Array,
  lengths: Float64Array,
  means: Float64Array,
  gradients: Float64Array,
): void {
  for (let e = 0; e < lengths.length; e++) {
    const second = values[e + 1 < values.length ? e + 1 : 0];
    means[e] = (values[e] + second) / 2;
    gradients[e] = (second - values[e]) / lengths[e];
  }
}

/** Some trees' values at a number of points. Equal trees share an array, and one in x alone is filled in once. */
export class TermValues {
  private readonly inputs: Inputs;
  private readonly arrays = new Map<Expression, Float64Array>();
  private readonly varying: Float64Array[];
  private readonly evaluate: ArrayEvaluator;

  /** With `areSlopes`, a value that is not finite reads 0. */
  constructor(trees: Expression[], inputs: Inputs, points: number, areSlopes = false) {
    const share = sharing();
    const distinct = new Map([...new Set(trees.map(share))].map((tree) => [tree, new Float64Array(points)]));
    for (const tree of trees) this.arrays.set(tree, distinct.get(share(tree)) as Float64Array);
    const group = (varies: boolean): [ArrayEvaluator, Float64Array[]] => {
      const members = [...distinct].filter(
        ([tree]) => varies === (dependsOnState(tree) || dependsOn(tree, "t")),
      );
      const guarded = members.map(([tree]) => (areSlopes ? call("finiteOrZero", tree) : tree));
      return [(varies ? repeatedEvaluator : arrayEvaluator)(guarded), members.map(([, array]) => array)];
    };
    const [evaluateFixed, fixed] = group(false);
    evaluateFixed(inputs, fixed);
    this.inputs = inputs;
    [this.evaluate, this.varying] = group(true);
  }

  /** Whether any tree depends on the state or the time. */
  get varies(): boolean {
    return this.varying.length > 0;
  }

  /** Takes up what the inputs now hold. */
  update(): void {
    if (this.varies) this.evaluate(this.inputs, this.varying);
  }

  of(tree: Expression): Float64Array {
    return this.arrays.get(tree) as Float64Array;
  }
}

/** The values or the slopes of all the terms of an equation, each where it is taken. */
export class EquationValues {
  readonly elements: TermValues;
  readonly nodes: TermValues;
  readonly ends: TermValues[];
  private readonly equation: LineEquation;
  private readonly masked: Float64Array;

  constructor(equation: LineEquation, inputs: EquationInputs, part: "values" | "slopes") {
    const { mesh, species } = equation;
    this.equation = equation;
    this.masked = new Float64Array(mesh.nodes);
    const areSlopes = part === "slopes";
    const choose = (term: Term): Expression[] =>
      areSlopes ? [...term.byValue, ...term.byGradient] : [term.value];
    const ofElements = species.flatMap(({ capacity, flow, drift }) => [
      // Newton's matrix holds the capacity itself, beside its slopes.
      capacity.value,
      ...[capacity, flow, drift].flatMap(choose),
    ]);
    const ofNodes = species.flatMap(({ load }) => choose(load));
    this.elements = new TermValues(ofElements, inputs.elements, mesh.elements, areSlopes);
    this.nodes = new TermValues(ofNodes, inputs.nodes, mesh.nodes, areSlopes);
    this.ends = inputs.ends.map((given, side) => {
      const ends = species.map(({ ends }) => ends[side]);
      return new TermValues(
        ends.flatMap((end) => (end && !end.dirichlet ? choose(end.inflow) : [])),
        given,
        1,
        areSlopes,
      );
    });
  }

  /** A species' loads, until the next call. A lumped mass gives none to a Dirichlet node, where it may be undefined. */
  loads(species: number): Float64Array {
    const { mesh } = this.equation;
    const { load, ends } = this.equation.species[species];
    const loads = this.nodes.of(load.value);
    if (!mesh.isLumped) return loads;
    this.masked.set(loads);
    for (const [side, end] of ends.entries()) if (end?.dirichlet) this.masked[endNode(mesh, side)] = 0;
    return this.masked;
  }

  update(): void {
    for (const values of [this.elements, this.nodes, ...this.ends]) values.update();
  }
}
