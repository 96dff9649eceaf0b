import type { Fault } from "../stepping/newton.ts";
import type { Work } from "../work.ts";
import type { Yielder } from "../yielder.ts";
import { FittedCoarse } from "./coarse-fitted.ts";
import { SteppedCoarse } from "./coarse-stepped.ts";
import { chooseCoarse } from "./fit.ts";
import type { RunPlan } from "./plan.ts";
import type { Coarse } from "./propagators.ts";

/** G for a discretised equation. Every argument lists an edge's levels one after another. It never fails. */
export interface CoarsePropagator {
  /** Why a step was left out; null if none was. */
  readonly fault: Fault | null;
  /** What it did otherwise than it was asked to, for the result. */
  readonly warnings: string[];
  /** Writes G(U_old[n]). */
  predict(n: number, start: Float64Array, out: Float64Array): Work<void>;
  /** The methods of `Coarse`, in parts: with a large state one coarse step takes seconds. */
  startFrom(n: number, start: Float64Array): Work<void>;
  guess(n: number, start: Float64Array, out: Float64Array): Work<void>;
  addCorrection(n: number, start: Float64Array, move: Float64Array, end: Float64Array): Work<void>;
}

export function coarsePropagator(plan: RunPlan): CoarsePropagator {
  const choice = chooseCoarse(plan);
  if (choice.coarse !== "fitted") return new SteppedCoarse(plan, choice.coarse, choice.coarseSteps);
  return new FittedCoarse(plan, choice.coarseSteps);
}

export function cancellable(coarse: CoarsePropagator, yielder: Yielder): Coarse<Float64Array> {
  return {
    startFrom: (n, start) => yielder.perform(coarse.startFrom(n, start)),
    guess: (n, start, out) => yielder.perform(coarse.guess(n, start, out)),
    addCorrection: (n, start, move, end) => yielder.perform(coarse.addCorrection(n, start, move, end)),
  };
}
