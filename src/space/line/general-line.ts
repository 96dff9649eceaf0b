import { isNumber } from "../../formula/tree.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Defect, LinearisedTerms, SpectrumBounds, Stage, StageSolver } from "../discretisation.ts";
import type { MeshedProblem } from "../meshed-problem.ts";
import { DefectFinder } from "./defects.ts";
import { type LineEquation, lineEquation } from "./equation.ts";
import { GeneralSolver } from "./general-solver.ts";
import { diffusionRangeOf, spectrumBoundsOf } from "./general-spectrum.ts";
import { Line } from "./line.ts";
import { endNode, type LineMesh } from "./mesh.ts";
import { EquationInputs, EquationValues } from "./term-values.ts";

/** Any equation on a line, as `LineEquation` describes it. */
export class GeneralLine extends Line implements MeshedProblem {
  readonly equation: LineEquation;
  readonly isLinear: boolean;
  readonly hasFixedJacobian: boolean;
  readonly isPureDiffusion: boolean;
  private readonly inputs: EquationInputs;
  private readonly values: EquationValues;
  private readonly slopes: EquationValues;
  private readonly defects: DefectFinder;

  constructor(spec: Spec) {
    super(spec);
    const equation = lineEquation(this.given, this.mesh);
    this.equation = equation;
    this.isLinear = equation.linear;
    this.hasFixedJacobian = equation.fixedJacobian;
    this.isPureDiffusion =
      equation.fixedJacobian &&
      equation.species.every(({ flow, drift, load }, own) =>
        [
          ...flow.byValue,
          ...flow.byGradient.filter((_, other) => other !== own),
          ...drift.byGradient,
          ...load.byValue,
        ].every((slope) => isNumber(slope, 0)),
      );
    this.inputs = new EquationInputs(equation);
    this.values = new EquationValues(equation, this.inputs, "values");
    this.slopes = new EquationValues(equation, this.inputs, "slopes");
    this.defects = new DefectFinder(equation, this.given, this.inputs, this.values);
    this.defects.checkStart(this.initialState());
  }

  residual({ state, change, time }: Stage, dt: number, out: Float64Array): void {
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

  stageSolver(weights: Float64Array, dt: number, terms: LinearisedTerms = "all"): StageSolver {
    const { equation, inputs, slopes } = this;
    return new GeneralSolver({ equation, inputs, slopes }, weights, dt, terms);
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
