import type { IterationEvent } from "../../parareal/events.ts";
import type { Precision } from "../../stepping/engine.ts";

/** A curve ends a little above the rounding floor of the GPU's two-float arithmetic. */
export const CURVE_TOLERANCE = 1e-12;
/** Sweeps in f32 settle about here, on a fixed point of their own. */
const SINGLE_TOLERANCE = 2.5e-7;
/** Below this, a relative increment is float64's rounding, and its ratio to the one before says nothing. */
const ROUNDING = 1e-14;

/**
 * Whether a curve of errors is complete after this iteration. `solve` stops as soon as it can vouch for its
 * result, but a figure should show the error all the way down: it goes on until the increment itself is small.
 */
export function endsCurve(
  { increment, scale, arithmetic }: IterationEvent,
  previousIncrement: number | null,
  precision: Precision,
): boolean {
  if (increment === null || (arithmetic === "single" && precision !== "single")) return false;
  const allowed = (precision === "single" ? SINGLE_TOLERANCE : CURVE_TOLERANCE) * scale;
  const ratio = previousIncrement === null ? 0 : increment / previousIncrement;
  if (!(ratio > 1 / 2) || increment <= ROUNDING * scale) return increment <= allowed;
  // Where it converges slowly, the increments still to come add up to more than the last.
  return ratio < 1 && (increment * ratio) / (1 - ratio) <= allowed;
}
