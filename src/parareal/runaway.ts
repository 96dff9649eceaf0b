import { maxNorm } from "../numerics/vectors.ts";
import type { Discretisation } from "../space/discretisation.ts";
import { speciesBlock } from "../space/norms.ts";
import { BdfStepper } from "../stepping/bdf-stepper.ts";
import type { Yielder } from "../yielder.ts";

/** Where the largest value grows by this much a step, it is running away. */
const RUNAWAY_GROWTH = 0.05;
/** A runaway is followed in steps over which it grows by this much at most. */
const FOLLOWED_GROWTH = 0.25;
/** Growth that still outruns this share of the step has met a singularity. */
const SHORTEST_SHARE = 2 ** -80;
const MOST_TRIES = 4096;
/** A trial of more values than this, over all its steps, would keep the user waiting for an error. */
export const LARGEST_TRIAL = 2 ** 23;

/** What becomes of growth that outruns the step. */
export interface Runaway {
  /** It `levels off`, as an ignition does; or stops at a `pole` of a formula; or goes on as far as it was followed. */
  fate: "levels off" | "pole" | "blows up";
  /** The species that grew by the largest factor, and its largest magnitude before and after. */
  species: string;
  from: number;
  to: number;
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

/** Follows the solution from `state` at `start` by backward Euler, in steps that shrink as it speeds up. */
export async function followRunaway(
  space: Discretisation,
  state: Float64Array,
  { start, end, timeStep }: { start: number; end: number; timeStep: number },
  yielder: Yielder,
): Promise<Runaway> {
  const sizesOf = (values: Float64Array): number[] =>
    space.species.map((_, species) => maxNorm(speciesBlock(space, values, species)));
  const before = sizesOf(state);
  let [current, halfway] = [state, before];
  let [time, dt, shortestStep] = [start, timeStep, timeStep];
  let hasLevelledOff = false;
  const tries = Math.min(MOST_TRIES, LARGEST_TRIAL / space.size);
  for (let tried = 0; tried < tries && !hasLevelledOff && dt > SHORTEST_SHARE * timeStep; tried++) {
    dt = Math.min(dt, FOLLOWED_GROWTH / peakGrowth(space, current, time), end - time);
    const stepper = new BdfStepper(space, 1, dt);
    stepper.load(current);
    const fault = stepper.step(time + dt);
    if (!fault) {
      [current, time, shortestStep] = [stepper.state, time + dt, Math.min(shortestStep, dt)];
      if (shortestStep > Math.sqrt(SHORTEST_SHARE) * timeStep) halfway = sizesOf(current);
      hasLevelledOff = time >= end || !isRunningAway(space, current, time, timeStep);
    }
    dt = fault ? dt / 2 : Math.min(2 * dt, timeStep);
    if (yielder.due()) await yielder.pause();
  }

  const after = sizesOf(current);
  const species = fastestGrowing(before, after);
  const [from, middle, to] = [before, halfway, after].map((sizes) => sizes[species]);
  // Even a logarithmic blow-up gains as much from the later halvings of the step as from the earlier ones.
  const hasStopped = dt <= SHORTEST_SHARE * timeStep && to - middle < (middle - from) / 10 && to < 1e6 * from;
  const fate = hasLevelledOff ? "levels off" : hasStopped ? "pole" : "blows up";
  return { fate, species: space.species[species], from, to, shortestStep };
}

function peakGrowth(space: Discretisation, state: Float64Array, time: number): number {
  return space.spectrumAt?.(state, time).peakGrowth ?? 0;
}

/** Of those that were not zero before. If none has grown, the largest. */
function fastestGrowing(before: number[], after: number[]): number {
  const factors = after.map((size, species) => (before[species] > 0 ? size / before[species] : 0));
  const scores = Math.max(...factors) > 1 ? factors : after;
  return Math.max(0, scores.indexOf(Math.max(...scores)));
}
