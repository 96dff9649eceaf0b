import { BlockTridiagonal } from "./block-tridiagonal.ts";
import { ComplexTridiagonal } from "./complex-tridiagonal.ts";
import { PairTridiagonal } from "./pair-tridiagonal.ts";
import { maxNorm, residual, type System, vectors } from "./system.ts";
import { type StageSolver, Tridiagonal } from "./tridiagonal.ts";

/** Why a step has no result: values past float64's range, no root in reach, or a formula with no value. */
export type Fault = "overflow" | "newton" | "non-finite";

export const LARGEST_VALUE = 1e290;
export const MAX_NEWTON_PASSES = 60;

/**
 * Whether what is left after a correction of this size, relative to the state, is at rounding level.
 * The CPU kernel includes this function's text, so it may use nothing outside itself.
 */
export function isSettled(pass: number, correction: number, previous: number): boolean {
  if (correction <= 1e-15) return true;
  if (pass > 0 && correction < 1e-8 && correction * correction <= 1e-18 * previous) return true;
  // A formula's own rounding can keep the corrections above eps for ever.
  return pass >= 6 && correction <= 1e-11 && correction > previous / 2;
}

/** Where Newton's method may stop short of rounding level, and when it gives up. */
export interface Effort {
  /** A correction this small, relative to the state, is the last. */
  sufficient: number;
  passes: number;
}

export const FULL_EFFORT: Effort = { sufficient: 0, passes: MAX_NEWTON_PASSES };

/**
 * Newton's method for an implicit step of fixed length. The unknowns are the stages' changes Z from the
 * incoming state u, which keeps rounding relative to the change:
 *
 *     M (sum_j shift_sj Z_j + memory) + dt K (u + Z_s) = dt (M g(u + Z_s) + flux)
 *
 * A Runge-Kutta step has the inverse Butcher matrix as `shift`; a BDF step has one stage and a memory.
 */
export class ImplicitStep {
  /** Z: the first guess on the way in, the solution on the way out. */
  readonly changes: Float64Array[];
  readonly solver: StageSolver;
  private readonly system: System;
  private readonly shift: Float64Array;
  private readonly dt: number;
  private readonly corrections: Float64Array[];
  private readonly slopes: Float64Array[];
  private readonly trial: Float64Array;
  private readonly load: Float64Array;

  constructor(system: System, shift: Float64Array, dt: number) {
    const stages = Math.sqrt(shift.length);
    this.system = system;
    this.shift = shift;
    this.dt = dt;
    this.changes = vectors(system, stages);
    this.corrections = vectors(system, stages);
    this.slopes = vectors(system, stages);
    [this.trial, this.load] = vectors(system, 2);
    this.solver = createSolver(system, shift);
    if (system.forcing.fixedSlope) {
      for (const slopes of this.slopes) system.forcing.slopes(this.trial, 0, slopes);
      this.solver.factor(dt, this.slopes);
    }
  }

  /** Solves for `changes`, with the stages at `times`. */
  solve(
    state: Float64Array,
    times: number[],
    memory: Float64Array | null,
    effort: Effort = FULL_EFFORT,
  ): Fault | null {
    const { system, changes, corrections } = this;
    let previous = Number.POSITIVE_INFINITY;
    for (let pass = 0; pass < effort.passes; pass++) {
      for (let stage = 0; stage < times.length; stage++) this.linearise(stage, state, times[stage], memory);
      if (!system.forcing.fixedSlope) this.solver.factor(this.dt, this.slopes);
      this.solver.solve(corrections);

      let correction = 0;
      let size = 0;
      for (let stage = 0; stage < times.length; stage++) {
        const sums = applyCorrection(state, changes[stage], corrections[stage]);
        correction += sums.correction;
        size += sums.size;
      }
      if (!(size < LARGEST_VALUE)) return this.classify(state, times, pass);
      const relative = size > 0 ? correction / size : 0;
      if (system.forcing.linear || relative <= effort.sufficient || isSettled(pass, relative, previous))
        return null;
      previous = relative;
    }
    return "newton";
  }

  private linearise(stage: number, state: Float64Array, time: number, memory: Float64Array | null): void {
    const { system, shift, dt, changes, trial, load } = this;
    const row = stage * changes.length;
    add(state, changes[stage], trial);
    system.forcing.values(trial, time, load);
    if (!system.forcing.fixedSlope) system.forcing.slopes(trial, time, this.slopes[stage]);
    if (changes.length === 1) weigh(load, dt, shift[0], changes[0], memory ? 1 : 0, memory ?? changes[0]);
    else weigh(load, dt, shift[row], changes[0], shift[row + 1], changes[1]);
    if (changes.length === 3) subtractMultiple(load, shift[row + 2], changes[2]);
    residual(system, load, trial, dt, time, this.corrections[stage]);
  }

  /** A formula that fails on the incoming state is at fault itself; later, Newton has led it astray. */
  private classify(state: Float64Array, times: number[], pass: number): Fault {
    const { system, load } = this;
    if (maxNorm(state) > Math.sqrt(LARGEST_VALUE)) return "overflow";
    for (const time of times) {
      system.forcing.values(state, time, load);
      const sizes = [maxNorm(load), ...system.ends.map((end) => end.value(time))];
      if (!sizes.every(Number.isFinite)) return "non-finite";
    }
    return pass === 0 ? "overflow" : "newton";
  }
}

function createSolver(system: System, shift: Float64Array): StageSolver {
  if (shift.length === 1) return new Tridiagonal(system, shift[0]);
  if (shift.length === 9) return new BlockTridiagonal(system, shift);
  const isComplex = system.forcing.fixedSlope && shift[0] === shift[3] && shift[1] === -shift[2];
  return isComplex
    ? new ComplexTridiagonal(system, [shift[0], shift[2]])
    : new PairTridiagonal(system, shift);
}

// Each loop has a function of its own, which an engine optimises early and once.

export function add(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] + b[i];
}

/** load = dt load - p first - q second */
function weigh(
  load: Float64Array,
  dt: number,
  p: number,
  first: Float64Array,
  q: number,
  second: Float64Array,
): void {
  for (let i = 0; i < load.length; i++) load[i] = dt * load[i] - p * first[i] - q * second[i];
}

/** Adds `update` to `change`. Returns the update's size and the result's, as sums of magnitudes. */
function applyCorrection(
  state: Float64Array,
  change: Float64Array,
  update: Float64Array,
): { correction: number; size: number } {
  let correction = 0;
  let size = 0;
  for (let i = 0; i < state.length; i++) {
    const step = update[i];
    const total = change[i] + step;
    change[i] = total;
    correction += Math.abs(step);
    size += Math.abs(state[i]) + Math.abs(total);
  }
  return { correction, size };
}

export function subtractMultiple(target: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] -= factor * values[i];
}
