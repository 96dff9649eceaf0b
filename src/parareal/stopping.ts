import type { Precision, Status } from "../run.ts";
import { SINGLE_FLOOR } from "./precision.ts";

/** Below this, a relative increment is float64's rounding and its ratio to the last says nothing. */
const ROUNDING = 1e-14;
/** Growth by this factor, kept up for this many iterations, is divergence. */
const GROWTH = 10;
const PATIENCE = 4;

export interface Standing {
  /** Of every iteration so far, as norms. */
  increments: number[];
  /** The solution's size. */
  scale: number;
  tolerance: number;
  precision: Precision;
  allRetired: boolean;
  /** Whether the last sweep stepped every window, at the run's full accuracy. */
  isAccurate: boolean;
}

/** How the run ends after this iteration; null if it goes on. */
export function verdict({
  increments,
  scale,
  tolerance,
  precision,
  allRetired,
  isAccurate,
}: Standing): Status | null {
  if (!(increments[increments.length - 1] < 1e280)) return "diverged";
  if (tolerance === 0) return allRetired ? "converged" : null;
  const remaining = allRetired ? 0 : remainingError(increments, scale);

  // f32 sweeps settle on a fixed point of their own, so small increments prove nothing below its floor.
  const isOutOfReach = precision === "single" && tolerance < SINGLE_FLOOR && scale > 0;
  if (isAccurate && remaining <= (isOutOfReach ? SINGLE_FLOOR : tolerance) * scale) {
    return isOutOfReach ? "stalled" : "converged";
  }
  const noise = (precision === "single" ? 1e-5 : 1e-11) * scale;
  if (isAccurate && hasStagnated(increments, noise)) return "stalled";
  return isGrowing(increments, isAccurate ? noise : 1e-4 * scale) ? "diverged" : null;
}

/** The last increment, weighed by the geometric series that follows it when that converges slowly. */
function remainingError(increments: number[], scale: number): number {
  const [last, before] = increments.slice(-2).reverse();
  const ratio = last / before;
  if (!(ratio > 1 / 2) || last <= ROUNDING * scale) return last;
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
