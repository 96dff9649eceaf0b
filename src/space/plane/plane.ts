import { arrayEvaluator } from "../../formula/evaluate.ts";
import {
  binary,
  choice,
  dependsOnState,
  type Expression,
  isNumber,
  number,
  variable,
  ZERO,
} from "../../formula/tree.ts";
import type { RationalFunction } from "../../numerics/stability.ts";
import { combine } from "../../numerics/vectors.ts";
import { applyPaint, type PaintedAxis } from "../../problem/paint.ts";
import type { Point } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { PLANE_SIDES } from "../../problem/species.ts";
import { finish } from "../../work.ts";
import { BranchGuard } from "../branch-guard.ts";
import type {
  Defect,
  LinearisedTerms,
  SpectrumBounds,
  SplitStep,
  Stage,
  StageSolver,
  Thinning,
} from "../discretisation.ts";
import { speciesOnGrid } from "../grid/averaging.ts";
import type { Axis } from "../grid/axis.ts";
import { interpolationAt, listValues, thin } from "../grid/reporting.ts";
import type { GivenSpecies } from "../grid/sampled-formulas.ts";
import type { MeshedProblem } from "../meshed-problem.ts";
import { speciesBlock } from "../norms.ts";
import { findDefect, requireFinite } from "./defects.ts";
import { type PlaneEquation, planeEquation, termsOf } from "./equation.ts";
import { type PlaneMesh, planeNorm } from "./mesh.ts";
import { diffusionRangeOf, spectrumBoundsOf } from "./spectrum.ts";
import { type SplitSteps, splitSteps } from "./split-step.ts";
import { PlaneStageSolver } from "./stage-solver.ts";
import { addStencil, pinnedNodes } from "./stencil.ts";
import { PlaneValues } from "./term-values.ts";

/** Reaction and diffusion on a rectangle, as `PlaneEquation` describes it. */
export class Plane implements MeshedProblem {
  readonly mesh: PlaneMesh;
  readonly equation: PlaneEquation;
  readonly size: number;
  readonly species: readonly string[];
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly isLinear: boolean;
  readonly hasFixedJacobian: boolean;
  readonly isPureDiffusion: boolean;
  readonly cellPeclet = 0;
  private readonly given: GivenSpecies[];
  private readonly values: PlaneValues;
  private readonly guard: BranchGuard | null;
  /** The Dirichlet entries of a state. */
  private readonly pinned: number[];
  private readonly initial: Float64Array;
  /** Zero for a species without an exact solution. */
  private readonly exactAtEnd: Float64Array | null;
  private splitSteps: SplitSteps | null | undefined;

  constructor(spec: Spec) {
    const { problem } = spec;
    this.given = finish(speciesOnGrid(spec));
    const equation = finish(planeEquation(spec));
    const { mesh } = equation;
    this.mesh = mesh;
    this.equation = equation;
    this.species = equation.species.map(({ name }) => name);
    this.size = this.species.length * mesh.nodes;
    [this.x, this.y] = mesh.axes.map(({ x }) => x);
    this.isLinear = equation.linear;
    this.hasFixedJacobian = equation.fixedJacobian;
    this.isPureDiffusion = equation.species
      .flatMap(termsOf)
      .every(({ byValue }) => byValue.every((slope) => isNumber(slope, 0)));
    this.values = new PlaneValues(equation);
    this.guard = BranchGuard.of(
      nodeFormulas(mesh, this.given),
      mesh.coordinates,
      mesh.nodes,
      this.species.length,
    );
    this.pinned = equation.species.flatMap(({ operators }, index) =>
      Array.from(pinnedNodes(operators), (node) => index * mesh.nodes + node),
    );

    this.initial = this.sample("initial", 0);
    const [x, y] = mesh.axes.map(paintedAxis);
    for (const [index, { typed }] of this.given.entries())
      applyPaint(speciesBlock(this, this.initial, index), typed.paint, x, y);
    this.imposeDirichlet(this.initial, 0);
    requireFinite(mesh, this.given, "initial", this.initial, 0);
    const hasExact = this.given.some(({ formulas }) => formulas.exact);
    this.exactAtEnd = hasExact ? this.sample("exact", problem.endTime) : null;
    if (this.exactAtEnd) requireFinite(mesh, this.given, "exact", this.exactAtEnd, problem.endTime);
  }

  speciesNorm(values: Float64Array): number {
    return planeNorm(this.mesh, values);
  }

  residual({ state, change, time }: Stage, dt: number, out: Float64Array): void {
    this.values.loads(state, time, out);
    combine(dt, out, -1, change, out);
    for (const [index, { operators }] of this.equation.species.entries())
      addStencil(operators, -dt, speciesBlock(this, state, index), speciesBlock(this, out, index));
    this.imposeDirichlet(out, time);
    for (const entry of this.pinned) out[entry] -= state[entry];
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

  confine(state: Float64Array, correction: Float64Array, time: number): boolean {
    return this.guard?.confine(state, correction, time) ?? false;
  }

  initialState(): Float64Array {
    return this.initial.slice();
  }

  spectrumAt(state: Float64Array, time: number): SpectrumBounds {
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

  listed(values: Float64Array): number[] {
    return listValues(this.mesh.axes, values);
  }

  interpolationAt(point: Point): { nodes: number[]; weights: number[] } {
    return interpolationAt(this.mesh.axes, point);
  }

  thin(count: number): Thinning {
    return thin(this.mesh.axes, this.species.length, count);
  }

  exactState(time: number): Float64Array {
    const state = this.sample("exact", time);
    this.imposeDirichlet(state, time);
    requireFinite(this.mesh, this.given, "exact", state, time);
    return state;
  }

  /** Over the species that have an exact solution. */
  exactError(state: Float64Array): number | null {
    const errors = this.exactAtEnd?.map((value, entry) => state[entry] - value);
    if (!errors) return null;
    return Math.hypot(
      ...this.given.map(({ formulas }, index) =>
        formulas.exact ? this.speciesNorm(speciesBlock(this, errors, index)) : 0,
      ),
    );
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

/** The formulas that hold a species, each zero at the nodes where it is not taken. */
function nodeFormulas({ axes }: PlaneMesh, given: GivenSpecies[]): Expression[] {
  const conditions = PLANE_SIDES.map((_, side) => {
    const { x: positions, elements } = axes[side >> 1];
    return binary("==", variable(side < 2 ? "x" : "y"), number(positions[(side % 2) * elements]));
  });
  return given
    .flatMap(({ formulas }) => [
      formulas.reaction,
      ...PLANE_SIDES.map((name, side) => choice(conditions[side], formulas[name], ZERO)),
    ])
    .filter(dependsOnState);
}
