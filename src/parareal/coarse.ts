import type { Yielder } from "../yielder.ts";
import { FittedCoarse } from "./coarse-fitted.ts";
import { SteppedCoarse } from "./coarse-stepped.ts";
import { chooseCoarse } from "./fit.ts";
import type { RunPlan } from "./plan.ts";
import type { Coarse } from "./propagators.ts";

export function coarsePropagator(plan: RunPlan): SteppedCoarse {
  const choice = chooseCoarse(plan);
  if (choice.coarse !== "fitted") return new SteppedCoarse(plan, choice.coarse, choice.coarseSteps);
  return new FittedCoarse(plan, choice.coarseSteps);
}

/** With a large state one coarse step takes seconds, so it is done in parts. */
export function cancellable(coarse: SteppedCoarse, yielder: Yielder): Coarse<Float64Array> {
  return {
    startFrom: (n, start) => yielder.perform(coarse.startFrom(n, start)),
    guess: (n, start, out) => yielder.perform(coarse.guess(n, start, out)),
    addCorrection: (n, start, move, end) => yielder.perform(coarse.addCorrection(n, start, move, end)),
  };
}
