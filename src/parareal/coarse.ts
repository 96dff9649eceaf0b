import type { Fault } from "../stepping/newton.ts";
import { FittedCoarse } from "./coarse-fitted.ts";
import { SteppedCoarse } from "./coarse-stepped.ts";
import { chooseCoarse } from "./fit.ts";
import type { RunPlan } from "./plan.ts";
import type { Coarse } from "./propagators.ts";

/** G for a discretised equation. Every argument lists an edge's levels one after another. It never fails. */
export interface CoarsePropagator extends Coarse<Float64Array> {
  /** Why a step was left out; null if none was. */
  readonly fault: Fault | null;
  /** What it did otherwise than it was asked to, for the result. */
  readonly warnings: string[];
  /** Writes G(U_old[n]). */
  predict(n: number, start: Float64Array, out: Float64Array): void;
}

export function coarsePropagator(plan: RunPlan): CoarsePropagator {
  const choice = chooseCoarse(plan);
  if (choice.coarse !== "fitted") return new SteppedCoarse(plan, choice.coarse, choice.coarseSteps);
  return new FittedCoarse(plan, choice.coarseSteps);
}
