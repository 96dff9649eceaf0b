import type { Precision } from "../stepping/engine.ts";
import type { Prediction } from "../theory/prediction.ts";
import type { Status } from "./events.ts";
import { SINGLE_FLOOR } from "./precision.ts";

/** Below this, a relative increment is float64's rounding and its ratio to the last says nothing. */
const ROUNDING = 1e-14;
/** Increments below these may be the arithmetic's noise: in f32, in two-float, and in `adaptive`'s f32 sweeps. */
const NOISE = { single: 1e-5, double: 1e-11, provisional: 1e-4 };
/** The next iteration may shrink the error this much less than those before it did. */
const RATE_MARGIN = 2;
/** What a sweep's own rounding may add to the error. Only a further sweep would show it. */
const UNSEEN_ROUNDING = 2e-13;
/** Growth by this factor, kept up for this many iterations, is divergence. */
const GROWTH = 10;
const PATIENCE = 4;

/** The factor by which theory expects an iteration to shrink the error. */
export type RateEstimate = Pick<Prediction, "rate" | "diffusionOnly">;

export interface ConvergenceState {
  /** Of every iteration so far, relative to the solution's size. */
  increments: number[];
  /** Whether the solution is zero throughout. */
  isZero: boolean;
  tolerance: number;
  prediction: RateEstimate;
  precision: Precision;
  /** Whether the steps inside the windows are wanted too. They start from the iterate before the last. */
  needsInterior: boolean;
  allRetired: boolean;
  /** Whether the last iteration stepped every window, at the run's full accuracy. */
  isAccurate: boolean;
}

/** How the run ends after this iteration; null if it goes on. */
export function verdict(state: ConvergenceState): Status | null {
  const { increments, isZero, tolerance, precision, allRetired, isAccurate } = state;
  if (tolerance === 0) return allRetired ? "converged" : null;
  const remaining = allRetired ? 0 : Math.min(cautiousError(increments), assuredError(state));

  // f32 sweeps settle on a fixed point of their own, so small increments prove nothing below its floor.
  const isOutOfReach = precision === "single" && tolerance < SINGLE_FLOOR && !isZero;
  if (isAccurate && remaining <= (isOutOfReach ? SINGLE_FLOOR : tolerance))
    return isOutOfReach ? "stalled" : "converged";
  const noise = NOISE[precision === "single" ? "single" : "double"];
  if (isAccurate && hasStagnated(increments, noise)) return "stalled";
  return isGrowing(increments, isAccurate ? noise : NOISE.provisional) ? "diverged" : null;
}

/**
 * The sum of the increments still to come, from the worst of the rates that were predicted and seen.
 * It lets a run stop without a sweep that would only confirm it. Infinity without enough to go on.
 */
function assuredError({ increments, prediction, precision, needsInterior }: ConvergenceState): number {
  if (needsInterior) return Number.POSITIVE_INFINITY;
  // Smooth modes go first, so early ratios flatter. Update I also gains on alternate iterations only.
  const ratios = increments
    .slice(1)
    .map((increment, k) => increment / increments[k])
    .slice(-2);
  if (ratios.length < (prediction.diffusionOnly ? 2 : 1)) return Number.POSITIVE_INFINITY;
  const rate = RATE_MARGIN * Math.max(prediction.rate ?? 1, ...ratios);
  if (!(rate < 1)) return Number.POSITIVE_INFINITY;
  const unseen = precision === "single" ? SINGLE_FLOOR : UNSEEN_ROUNDING;
  return (increments[increments.length - 1] * rate) / (1 - rate) + unseen;
}

/** The last increment, weighed by the geometric series that follows it when that converges slowly. */
function cautiousError(increments: number[]): number {
  const [last, before] = increments.slice(-2).reverse();
  const ratio = last / before;
  if (!(ratio > 1 / 2) || last <= ROUNDING) return last;
  return ratio < 1 ? (last * ratio) / (1 - ratio) : Number.POSITIVE_INFINITY;
}

function hasStagnated(increments: number[], noise: number): boolean {
  const recent = increments.slice(-PATIENCE - 2);
  if (recent.length < PATIENCE + 2 || Math.max(...recent) > noise) return false;
  return Math.max(...recent.slice(-2)) >= Math.max(...recent.slice(0, 2));
}

/** Each increment is compared with the one two before it, since update I rises and falls by turns. */
function isGrowing(increments: number[], noise: number): boolean {
  const last = increments.length - 1;
  if (last <= PATIENCE) return false;
  const lowest = increments.reduce((low, value, k) => Math.min(low, Math.max(value, increments[k - 1] ?? 0)));
  const recent = increments.slice(-PATIENCE);
  const isRising = recent.every((value, i) => value > increments[last - PATIENCE - 1 + i]);
  const floor = Math.max(lowest, noise);
  // A nonlinear problem can saturate, and then stays high without rising.
  return (isRising && increments[last] > GROWTH * floor) || Math.min(...recent) > GROWTH ** 3 * floor;
}
