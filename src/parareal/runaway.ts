import { maxNorm } from "../numerics/vectors.ts";
import type { Discretisation } from "../space/discretisation.ts";
import { speciesBlock } from "../space/norms.ts";
import { AdaptiveSteps } from "../stepping/adaptive-steps.ts";
import { plainVariableStepper } from "../stepping/variable-stepper.ts";
import type { Yielder } from "../yielder.ts";

/** Where the largest value grows by this much a step, it is running away. */
const RUNAWAY_GROWTH = 0.05;
/** A runaway is followed in steps over which it grows by this much at most. */
const FOLLOWED_GROWTH = 0.25;
/** A failure is followed for at least this many of the run's steps, since a blow-up could be that far ahead. */
const LEAST_SPAN = 12;
/** Steps this many times as short as the run's are about halfway, in halvings, to being lost in rounding. */
const HALFWAY_RATIO = 2 ** 20;
/** More tries, or more values over all of them, would keep the user waiting for an error. */
const TRIES = { least: 96, most: 4096, mostValues: 2 ** 23 };

/** What becomes of the solution beyond a step that failed. */
export interface Sequel {
  /** It `passes`, levelled off if it was an ignition; or ends at a `pole` of a formula; or `fails` in another way. */
  fate: "passes" | "pole" | "fails";
  /** The species that grew by the largest factor, and its largest magnitude before and after. */
  species: string;
  from: number;
  to: number;
  /** That growth or Newton's method demanded. */
  shortestStep: number;
}

export function isRunningAway(
  space: Discretisation,
  state: Float64Array,
  time: number,
  timeStep: number,
): boolean {
  return timeStep * peakGrowth(space, state, time) > RUNAWAY_GROWTH;
}

export function largestMagnitudes(space: Discretisation, state: Float64Array): number[] {
  return space.species.map((_, species) => maxNorm(speciesBlock(space, state, species)));
}

/** Follows the solution from `state` at `start` by backward Euler, in steps no shorter than `leastStep`. */
export async function followFailure(
  space: Discretisation,
  state: Float64Array,
  { start, end, timeStep, leastStep }: Record<"start" | "end" | "timeStep" | "leastStep", number>,
  yielder: Yielder,
): Promise<Sequel> {
  const before = largestMagnitudes(space, state);
  const plain = plainVariableStepper(space);
  plain.state.set(state);
  let [halfway, shortestStep, outcome, hasPassed] = [before, timeStep, "taken", false];
  // These steps count time from `start`, so that rounding lets them be shorter.
  const stop = { time: end - start, before: end - start };
  const steps = new AdaptiveSteps(
    { ...plain, attempt: (time) => plain.attempt(start + time) },
    {
      order: 1,
      endTime: stop.time,
      // Accuracy is not wanted: only growth and Newton's method should shorten a step.
      tolerance: 1,
      ranges: before,
      makeConsistent() {},
      limitStep(time, step) {
        const longest = Math.min(timeStep, FOLLOWED_GROWTH / peakGrowth(space, plain.state, start + time));
        shortestStep = Math.min(shortestStep, longest, outcome === "rejected" ? step : longest);
        return Math.min(step, longest);
      },
    },
  );
  const tries = Math.max(TRIES.least, Math.min(TRIES.most, TRIES.mostValues / space.size));
  for (
    let tried = 0;
    tried < tries && !hasPassed && outcome !== "failed" && shortestStep >= leastStep;
    tried++
  ) {
    outcome = steps.step(stop);
    if (shortestStep > timeStep / HALFWAY_RATIO) halfway = largestMagnitudes(space, plain.state);
    const isCalm = !isRunningAway(space, plain.state, start + steps.time, timeStep);
    hasPassed = steps.time === stop.time || (steps.time >= LEAST_SPAN * timeStep && isCalm);
    if (yielder.due()) await yielder.pause();
  }

  const after = largestMagnitudes(space, plain.state);
  const species = fastestGrowing(before, after);
  const [from, middle, to] = [before, halfway, after].map((sizes) => sizes[species]);
  // Even a logarithmic blow-up gains as much from the later halvings of the step as from the earlier ones.
  const hasStopped = outcome === "failed" && to - middle < (middle - from) / 10 && to < 1e6 * from;
  const fate = hasPassed ? "passes" : hasStopped ? "pole" : "fails";
  return { fate, species: space.species[species], from, to, shortestStep };
}

function peakGrowth(space: Discretisation, state: Float64Array, time: number): number {
  return space.spectrumAt?.(state, time).peakGrowth ?? 0;
}

/** The species that grew by the largest factor from a size above zero. If none has grown, the largest. */
function fastestGrowing(before: number[], after: number[]): number {
  const factors = after.map((size, species) => (before[species] > 0 ? size / before[species] : 0));
  const scores = Math.max(...factors) > 1 ? factors : after;
  return Math.max(0, scores.indexOf(Math.max(...scores)));
}
