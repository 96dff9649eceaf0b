import { InputError } from "../../errors.ts";
import { dependsOn, dependsOnState, isNumber } from "../../formula/tree.ts";
import type { Spec } from "../../problem/spec.ts";
import type {
  Defect,
  Discretisation,
  Equations,
  LinearisedTerms,
  SpectrumBounds,
  Stage,
  StageSolver,
} from "../discretisation.ts";
import type { MeshedProblem } from "../meshed-problem.ts";
import { type PreparedEquation, prepareEquation } from "./compiled/equation.ts";
import { compileResidual } from "./compiled/residual.ts";
import { DefectFinder } from "./defects.ts";
import { type LineEquation, lineEquation } from "./equation.ts";
import { diffusionRangeOf, spectrumBoundsOf } from "./general-spectrum.ts";
import { Line } from "./line.ts";
import { endNode, type LineMesh } from "./mesh.ts";
import { LineStageSolver } from "./stage-solver.ts";
import { EquationInputs, EquationValues } from "./term-values.ts";

/** Generating code takes about as long as this many nodes' rows take without it. A larger mesh starts with it. */
const NODES_TO_REPAY_COMPILING = 2 ** 12;
const LEAST_NODES_COMPILED_AT_ONCE = 256;

/** Any equation on a line, as `LineEquation` describes it. */
export class GeneralLine extends Line implements MeshedProblem {
  readonly equation: LineEquation;
  readonly isLinear: boolean;
  readonly hasFixedJacobian: boolean;
  readonly isAlwaysWellPosed: boolean;
  readonly plain: Equations;
  private readonly inputs: EquationInputs;
  private readonly values: EquationValues;
  private readonly defects: DefectFinder;
  private madeSlopes?: EquationValues;
  private prepared?: PreparedEquation;
  private tunedResidual: Discretisation["residual"] | null = null;
  private residuals = 0;

  constructor(spec: Spec) {
    super(spec);
    const { x, lengths } = this.mesh;
    if (!lengths.every((length, e) => Number.isFinite(1 / length ** 2) && x[e + 1] > x[e]))
      throw new InputError(
        "problem.domain",
        "is too short for float64 to hold this mesh; shift or rescale x",
      );
    const equation = lineEquation(this.given, this.mesh);
    this.equation = equation;
    this.isLinear = equation.linear;
    this.hasFixedJacobian = equation.fixedJacobian;
    this.isAlwaysWellPosed = !equation.species
      .flatMap(({ capacity, diffusion }) => [capacity.value, diffusion])
      .some((tree) => dependsOnState(tree) || dependsOn(tree, "t"));
    this.inputs = new EquationInputs(equation);
    this.values = new EquationValues(equation, this.inputs, "values");
    this.plain = {
      residual: (...given) => this.plainResidual(...given),
      stageSolver: (...given) => this.solver(Number.POSITIVE_INFINITY, ...given),
    };
    this.defects = new DefectFinder(equation, this.given, this.inputs, this.values);
    this.defects.checkStart(this.initialState());
  }

  get isPureDiffusion(): boolean {
    const { equation } = this;
    return (
      equation.fixedJacobian &&
      equation.species.every(
        ({ flow, drift, load }, row) =>
          load.byValue.every((slope) => isNumber(slope, 0)) &&
          [
            ...flow.byValue,
            ...flow.byGradient.filter((_, other) => other !== row),
            ...drift.byGradient,
          ].every((slope) => this.slopes.elements.of(slope).every((value) => value === 0)),
      )
    );
  }

  residual(stage: Stage, dt: number, out: Float64Array): void {
    if (this.residuals++ === this.callsBeforeCompiling) this.tunedResidual = compileResidual(this.prepare());
    (this.tunedResidual ?? this.plain.residual)(stage, dt, out);
  }

  /** It does not use `LineRows`, so that plain stepping is an independent check of every kernel. */
  private plainResidual({ state, change, time }: Stage, dt: number, out: Float64Array): void {
    const { mesh, values } = this;
    this.inputs.set(state, time, values.elements.varies);
    values.update();
    for (const [species, { capacity, flow, drift, ends }] of this.equation.species.entries()) {
      const from = species * mesh.nodes;
      const rows = out.subarray(from, from + mesh.nodes);
      const loads = values.loads(species);
      const [capacities, flows, drifts] = [capacity, flow, drift].map(({ value }) =>
        values.elements.of(value),
      );
      sumElements(mesh, dt, capacities, flows, drifts, loads, change.subarray(from, from + mesh.nodes), rows);
      for (const [side, end] of ends.entries()) {
        const node = endNode(mesh, side);
        const pinned = this.given[species].dirichlet[side];
        if (pinned) rows[node] = pinned(time) - state[from + node];
        else if (end && !end.dirichlet)
          rows[node] += dt * mesh.endAreas[side] * values.ends[side].of(end.inflow.value)[0];
      }
    }
  }

  stageSolver(weights: Float64Array, dt: number, terms?: LinearisedTerms): StageSolver {
    return this.solver(this.callsBeforeCompiling, weights, dt, terms);
  }

  spectrumAt(state: Float64Array, time: number): SpectrumBounds {
    this.linearise(state, time);
    this.values.update();
    return spectrumBoundsOf(this.equation, state, this.values, this.slopes);
  }

  diffusionRange(): { smallest: number; largest: number } {
    this.linearise(this.initialState(), 0);
    return diffusionRangeOf(this.equation, this.slopes);
  }

  defectAt(state: Float64Array, time: number): Defect | null {
    return this.defects.find(state, time);
  }

  private solver(
    plainSolves: number,
    weights: Float64Array,
    dt: number,
    terms: LinearisedTerms = "all",
  ): StageSolver {
    const { equation, inputs, slopes } = this;
    return new LineStageSolver(
      { equation, inputs, slopes },
      () => this.prepare(),
      plainSolves,
      weights,
      dt,
      terms,
    );
  }

  /** A run that only its kernel steps never needs them. */
  private get slopes(): EquationValues {
    this.madeSlopes ??= new EquationValues(this.equation, this.inputs, "slopes");
    return this.madeSlopes;
  }

  private get callsBeforeCompiling(): number {
    const { nodes } = this.mesh;
    return nodes >= LEAST_NODES_COMPILED_AT_ONCE ? 0 : Math.ceil(NODES_TO_REPAY_COMPILING / nodes);
  }

  private prepare(): PreparedEquation {
    this.prepared ??= prepareEquation(this.equation, false);
    return this.prepared;
  }

  private linearise(state: Float64Array, time: number): void {
    this.inputs.set(state, time);
    this.slopes.update();
  }
}

/** One species' rows of dt R - M change. What leaves one node enters the next to the bit, which keeps the mass. */
function sumElements(
  { nodes, elements, areas, firstMass, sharedMass, secondMass }: LineMesh,
  dt: number,
  capacities: Float64Array,
  flows: Float64Array,
  drifts: Float64Array,
  loads: Float64Array,
  change: Float64Array,
  rows: Float64Array,
): void {
  let massBefore = 0;
  let flowBefore = 0;
  for (let e = 0; e < elements; e++) {
    const next = e + 1 < nodes ? e + 1 : 0;
    const first = dt * (loads[e] + drifts[e]) - capacities[e] * change[e];
    const second = dt * (loads[next] + drifts[e]) - capacities[e] * change[next];
    const flow = areas[e] * flows[e];
    rows[e] = massBefore + firstMass[e] * first + sharedMass[e] * second + dt * (flow - flowBefore);
    massBefore = sharedMass[e] * first + secondMass[e] * second;
    flowBefore = flow;
  }
  if (nodes === elements) rows[0] += massBefore - dt * flowBefore;
  else rows[elements] = massBefore - dt * flowBefore;
}
