import type { Fault } from "../stepping/newton.ts";
import { FittedCoarse } from "./coarse-fitted.ts";
import { SteppedCoarse } from "./coarse-stepped.ts";
import { chooseCoarse } from "./fit.ts";
import type { RunPlan } from "./plan.ts";

/**
 * The paper's G_i, for all levels i of an edge at once. Every argument lists an edge's levels one after
 * another. Parareal corrects whatever G returns, so G may be rough, but it never fails.
 */
export interface CoarsePropagator {
  /** Why a step was left out, until the caller clears it. */
  fault: Fault | null;
  /** What it did otherwise than it was asked to, for the result. */
  readonly warnings: string[];

  /** Takes `start` for U_old[n]. */
  startFrom(n: number, start: Float64Array): void;
  /** Writes G(U_old[n]). */
  predict(n: number, start: Float64Array, out: Float64Array): void;
  /** Writes iteration 0 for the end of window n. */
  guess(n: number, start: Float64Array, out: Float64Array): void;
  /** Adds G(U_new[n]) - G(U_old[n]) to `end`, where `start` is U_new[n] and `move` is U_new[n] - U_old[n]. */
  addCorrection(n: number, start: Float64Array, move: Float64Array, end: Float64Array): void;
}

export function coarsePropagator(plan: RunPlan): CoarsePropagator {
  const choice = chooseCoarse(plan);
  if (choice.coarse !== "fitted") return new SteppedCoarse(plan, choice.coarse, choice.coarseSteps);
  return new FittedCoarse(plan, choice.coarseSteps);
}
