import { SNAP } from "../codegen/loops.ts";
import { NUMBERS } from "../numerics/algebra.ts";
import { addMultiple, combine, maxNorm, sumOfMagnitudes, vectors } from "../numerics/vectors.ts";
import type { Discretisation, Equations, Stage, StageSolver } from "../space/discretisation.ts";
import { speciesBlock } from "../space/norms.ts";
import type { Work } from "../work.ts";
import { FULL_ACCURACY, isSettled, MOST_NEWTON_PASSES, RESOLUTIONS } from "./newton-policy.ts";

/**
 * Why a step has no result: values past float64's range; no root in reach; a formula with no value, at the
 * incoming state or (`strayed`) where Newton's method led.
 */
export type Fault = "overflow" | "newton" | "non-finite" | "strayed";

/** Far enough below float64's limit that a sum of such values, or their norm, is still finite. */
export const LARGEST_VALUE = 1e290;

/** A formula that fails on values this many times the state's has overflowed, and has not left its domain. */
const STRAYING = 10;

/** A matrix for several stages is costly, so it serves again after a correction this small that shrank this fast. */
const REUSE = { correction: 1e-4, shrinkage: 1e-2 };

/** The least share of a correction that a line search tries. */
const SHORTEST_CORRECTION = 2 ** -12;
/** Roughly, for each entry of a stage. */
const PASS_OPERATIONS = 64;

const EXACT_SOLVES = { contraction: 0, firstRate: 1, tolerance: FULL_ACCURACY };

/** Where Newton's method may stop short of rounding level, and when it gives up. */
export interface Effort {
  /** A correction this small, relative to the state, is the last. */
  sufficient: number;
  passes: number;
  /** Whether a Runge-Kutta step that fails is tried again by continuation. */
  persists: boolean;
  /** Whether a correction is halved until the one after it is smaller. That costs a further solve a pass. */
  searchesLine?: boolean;
}

export const FULL_EFFORT: Effort = { sufficient: 0, passes: MOST_NEWTON_PASSES, persists: true };

/** The size of a pass's corrections, relative to the state. */
interface CorrectionSize {
  /** Of the species that moved most, against its own size. NaN if a value has left float64's range. */
  worst: number;
  /** Of all species together. */
  overall: number;
}

/**
 * Newton's method for an implicit step of fixed length. The unknowns are the stages' offsets Z from the
 * incoming state u, which keeps rounding relative to the change:
 *
 *     M(u + Z_s) (sum_j weights_sj Z_j + memory) = dt R(u + Z_s)
 *
 * A Runge-Kutta step has the inverse Butcher matrix as `weights`; a BDF step has one stage and a memory.
 */
export class ImplicitStep {
  /** Z: the first guess on the way in, the solution on the way out. */
  readonly offsets: Float64Array[];
  readonly solver: StageSolver;
  private readonly space: Discretisation;
  private readonly equations: Equations;
  private readonly weights: Float64Array;
  private readonly dt: number;
  private readonly stages: Stage[];
  private readonly corrections: Float64Array[];
  private isFactored = false;

  constructor(space: Discretisation, weights: Float64Array, dt: number, equations: Equations = space) {
    const count = Math.sqrt(weights.length);
    this.space = space;
    this.equations = equations;
    this.weights = weights;
    this.dt = dt;
    this.offsets = vectors(space.size, count);
    this.corrections = vectors(space.size, count);
    this.stages = vectors(space.size, count).map((state) => ({ state, change: state.slice(), time: 0 }));
    this.solver = equations.stageSolver(weights, dt);
  }

  /** Solves for `offsets`, with the stages at `times`. */
  *solveInParts(
    state: Float64Array,
    times: number[],
    memory: Float64Array | null,
    effort: Effort = FULL_EFFORT,
  ): Work<Fault | null> {
    const { space, solver } = this;
    let previous = Number.POSITIVE_INFINITY;
    let keepsMatrix = false;
    for (const [stage, time] of times.entries()) space.confine?.(state, this.offsets[stage], time);
    for (let pass = 0; pass < effort.passes; pass++) {
      for (let stage = 0; stage < times.length; stage++) {
        this.evaluate(stage, state, times[stage], memory);
        yield PASS_OPERATIONS * space.size;
      }
      if (!this.isFactored && !keepsMatrix) yield* solver.factorInParts(this.stages);
      this.isFactored = space.hasFixedJacobian;
      yield* solver.solveInParts(this.corrections);

      let mustGoOn = false;
      for (const [index, stage] of this.stages.entries())
        if (space.confine?.(stage.state, this.corrections[index], stage.time)) mustGoOn = true;

      if (effort.searchesLine) {
        const share = yield* this.searchLine(state, memory);
        if (share === 0) return "newton";
        mustGoOn ||= share < 1;
      }
      const { worst, overall } = this.applyCorrections(state);
      if (Number.isNaN(worst)) return this.classify(state, times, pass);
      if (space.isLinear && !solver.isInexact) return null;
      keepsMatrix =
        times.length > 1 && !mustGoOn && worst < Math.min(REUSE.correction, REUSE.shrinkage * previous);
      if (mustGoOn) continue;
      // Passes that were cut short show no rate.
      const earlierPasses = Number.isFinite(previous) ? pass : 0;
      const progress = { earlierPasses, correction: worst, previous, overall, ...EXACT_SOLVES };
      if (worst <= effort.sufficient || isSettled(NUMBERS, progress, RESOLUTIONS.float64)) return null;
      previous = worst;
    }
    return "newton";
  }

  /**
   * Shortens the correction of a single stage until the next one, by the same matrix, is smaller. Unlike a test of
   * the residual, that does not depend on the equations' units. Returns the share that is left, or 0 if none will do.
   */
  private *searchLine(state: Float64Array, memory: Float64Array | null): Work<number> {
    const { space, weights } = this;
    const [[stage], [offset], [correction]] = [this.stages, this.offsets, this.corrections];
    const [tried, next, ...rest] = vectors(space.size, 4);
    const trial = { state: rest[0], change: rest[1], time: stage.time };
    const sizeOf = (values: Float64Array, species: number): number =>
      sumOfMagnitudes(speciesBlock(space, values, species));
    const scales = space.species.map(
      (_, species) => sizeOf(stage.state, species) + sizeOf(correction, species) || 1,
    );
    const relative = (values: Float64Array): number =>
      scales.reduce((sum, scale, species) => sum + sizeOf(values, species) / scale, 0);
    const whole = relative(correction);
    if (!(whole > RESOLUTIONS.float64.noise)) return 1;
    for (let share = 1; share >= SHORTEST_CORRECTION; share /= 2) {
      combine(1, offset, share, correction, tried);
      addSnapping(state, tried, trial.state);
      combine(weights[0], tried, memory ? 1 : 0, memory ?? state, trial.change);
      this.equations.residual(trial, this.dt, next);
      yield* this.solver.solveInParts([next]);
      if (!(relative(next) <= (1 - share / 4) * whole)) continue;
      combine(share, correction, 0, offset, correction);
      return share;
    }
    return 0;
  }

  /** Leaves a stage's residual in `corrections`. */
  private evaluate(index: number, state: Float64Array, time: number, memory: Float64Array | null): void {
    const { weights, offsets } = this;
    const stage = this.stages[index];
    const row = index * offsets.length;
    stage.time = time;
    addSnapping(state, offsets[index], stage.state);
    if (offsets.length === 1) combine(weights[0], offsets[0], memory ? 1 : 0, memory ?? state, stage.change);
    else combine(weights[row], offsets[0], weights[row + 1], offsets[1], stage.change);
    for (let j = 2; j < offsets.length; j++) addMultiple(stage.change, weights[row + j], offsets[j]);
    this.equations.residual(stage, this.dt, this.corrections[index]);
  }

  private applyCorrections(state: Float64Array): CorrectionSize {
    const { space, offsets, corrections } = this;
    const length = space.size / space.species.length;
    let [worst, allMoved, allSize] = [0, 0, 0];
    for (let from = 0; from < space.size; from += length) {
      const sums = { moved: 0, size: 0 };
      for (let stage = 0; stage < offsets.length; stage++)
        applyCorrection(state, offsets[stage], corrections[stage], from, from + length, sums);
      worst = Math.max(worst, sums.size < LARGEST_VALUE ? sums.moved / (sums.size || 1) : Number.NaN);
      allMoved += sums.moved;
      allSize += sums.size;
    }
    return { worst, overall: allMoved / (allSize || 1) };
  }

  /** A formula that fails on the incoming state is at fault itself; later, Newton has led it astray. */
  private classify(state: Float64Array, times: number[], pass: number): Fault {
    if (maxNorm(state) > Math.sqrt(LARGEST_VALUE)) return "overflow";
    if (times.some((time) => this.space.defectAt?.(state, time)?.kind === "non-finite")) return "non-finite";
    const hasStrayed = this.stages.some(
      (stage) =>
        maxNorm(stage.state) < STRAYING * maxNorm(state) &&
        this.space.defectAt?.(stage.state, stage.time)?.kind === "non-finite",
    );
    if (hasStrayed) return "strayed";
    return pass === 0 ? "overflow" : "newton";
  }
}

/** Among subnormal numbers, rounding can tip a solution's far tail below zero, where a root has no value. */
function addSnapping(state: Float64Array, offset: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = state[i] + offset[i] + SNAP - SNAP;
}

/** Adds part of `correction` to `offset`, and to `sums` the magnitudes of the one and of the result. */
function applyCorrection(
  state: Float64Array,
  offset: Float64Array,
  correction: Float64Array,
  from: number,
  to: number,
  sums: { moved: number; size: number },
): void {
  let moved = 0;
  let size = 0;
  for (let i = from; i < to; i++) {
    const total = offset[i] + correction[i];
    offset[i] = total;
    moved += Math.abs(correction[i]);
    size += Math.abs(state[i]) + Math.abs(total);
  }
  sums.moved += moved;
  sums.size += size;
}
