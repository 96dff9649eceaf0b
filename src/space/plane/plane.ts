import { arrayEvaluator } from "../../formula/evaluate.ts";
import { ZERO } from "../../formula/tree.ts";
import type { RationalFunction } from "../../numerics/stability.ts";
import { combine } from "../../numerics/vectors.ts";
import { applyPaint, type PaintedAxis } from "../../problem/paint.ts";
import type { Spec } from "../../problem/spec.ts";
import { finish, type Work } from "../../work.ts";
import type {
  Defect,
  LinearisedTerms,
  SpectrumBounds,
  SplitStep,
  Stage,
  StageSolver,
} from "../discretisation.ts";
import { speciesOnGrid } from "../grid/averaging.ts";
import type { Axis } from "../grid/axis.ts";
import { GridProblem } from "../grid/grid-problem.ts";
import type { GivenSpecies } from "../grid/sampled-formulas.ts";
import type { MeshedProblem } from "../meshed-problem.ts";
import { speciesBlock } from "../norms.ts";
import { findDefect, requireFinite } from "./defects.ts";
import { type PlaneEquation, planeEquation } from "./equation.ts";
import { type PlaneMesh, planeNorm } from "./mesh.ts";
import { diffusionRangeOf, spectrumBoundsOf } from "./spectrum.ts";
import { type SplitSteps, splitSteps } from "./split-step.ts";
import { PlaneStageSolver } from "./stage-solver.ts";
import { addStencil } from "./stencil.ts";
import { PlaneValues } from "./term-values.ts";

/** Reaction and diffusion on a rectangle, as `PlaneEquation` describes it. */
export class Plane extends GridProblem implements MeshedProblem {
  readonly mesh: PlaneMesh;
  readonly equation: PlaneEquation;
  readonly isLinear: boolean;
  readonly hasFixedJacobian: boolean;
  readonly isPureDiffusion: boolean;
  readonly cellPeclet = 0;
  protected readonly initial: Float64Array;
  protected readonly exactAtEnd: (Float64Array | null)[];
  private readonly given: GivenSpecies[];
  private readonly values: PlaneValues;
  private splitSteps: SplitSteps | null | undefined;

  constructor(spec: Spec) {
    const given = finish(speciesOnGrid(spec));
    const equation = finish(planeEquation(spec));
    const { mesh } = equation;
    const reactions = given.map(({ formulas }) => formulas.reaction);
    super(mesh.axes, mesh.coordinates, given, reactions);
    this.given = given;
    this.mesh = mesh;
    this.equation = equation;
    this.isLinear = equation.linear;
    this.hasFixedJacobian = equation.fixedJacobian;
    this.isPureDiffusion = !equation.hasSlopes;
    this.values = new PlaneValues(equation);

    this.initial = this.sample("initial", 0);
    const [x, y] = mesh.axes.map(paintedAxis);
    for (const [index, { typed }] of this.given.entries())
      applyPaint(speciesBlock(this, this.initial, index), typed.paint, x, y);
    this.imposeDirichlet(this.initial, 0);
    requireFinite(mesh, this.given, "initial", this.initial, 0);
    const exact = given.some(({ formulas }) => formulas.exact)
      ? this.sample("exact", spec.problem.endTime)
      : null;
    if (exact) requireFinite(mesh, given, "exact", exact, spec.problem.endTime);
    this.exactAtEnd = given.map(
      ({ formulas }, index) => formulas.exact && exact && speciesBlock(this, exact, index),
    );
  }

  speciesNorm(values: Float64Array): number {
    return planeNorm(this.mesh, values);
  }

  residual({ state, change, time }: Stage, dt: number, out: Float64Array): void {
    this.values.loads(state, time, out);
    combine(dt, out, -1, change, out);
    this.imposeDirichlet(out, time);
    for (const [index, { operators, pinned }] of this.equation.species.entries()) {
      const [values, rows] = [state, out].map((vector) => speciesBlock(this, vector, index));
      addStencil(operators, -dt, values, rows);
      for (const node of pinned) rows[node] -= values[node];
    }
  }

  stageSolver(weights: Float64Array, dt: number, terms: LinearisedTerms = "all"): StageSolver {
    return new PlaneStageSolver(this.equation, this.values, weights, dt, terms);
  }

  splitStep(stability: RationalFunction, dt: number): SplitStep | null {
    if (this.splitSteps === undefined) this.splitSteps = splitSteps(this.equation);
    return this.splitSteps?.(stability, dt) ?? null;
  }

  imposeDirichlet(state: Float64Array, time: number): void {
    this.values.pin(state, time);
  }

  spectrumAt(state: Float64Array, time: number): SpectrumBounds {
    return finish(this.spectrumInParts(state, time));
  }

  spectrumInParts(state: Float64Array, time: number): Work<SpectrumBounds> {
    return spectrumBoundsOf(this.equation, this.values, state, time);
  }

  diffusionRange(): { smallest: number; largest: number } {
    return diffusionRangeOf(this.equation);
  }

  defectAt(state: Float64Array, time: number): Defect | null {
    const rates = new Float64Array(this.size);
    this.values.loads(state, time, rates);
    this.imposeDirichlet(rates, time);
    return findDefect(this.mesh, this.given, rates, state, time);
  }

  exactState(time: number): Float64Array {
    const state = this.sample("exact", time);
    this.imposeDirichlet(state, time);
    requireFinite(this.mesh, this.given, "exact", state, time);
    return state;
  }

  private sample(key: "initial" | "exact", time: number): Float64Array {
    const state = new Float64Array(this.size);
    arrayEvaluator(this.given.map(({ formulas }) => formulas[key] ?? ZERO))(
      { ...this.mesh.coordinates, t: time },
      this.given.map((_, index) => speciesBlock(this, state, index)),
    );
    return state;
  }
}

function paintedAxis({ x: positions, nodes, elements, periodic }: Axis): PaintedAxis {
  return {
    nodes: positions.subarray(0, nodes),
    period: periodic ? positions[elements] - positions[0] : null,
  };
}
