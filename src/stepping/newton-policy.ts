import type { Logic } from "../numerics/algebra.ts";

/** When Newton's method has finished a step, on the host and in every kernel. Sizes are relative to the state's. */

/** A step that has not settled after so many passes has failed. */
export const MOST_NEWTON_PASSES = 60;
/** After so many passes, corrections that no longer shrink are taken for rounding. */
const PATIENCE = 6;
/** Corrections have stopped shrinking when each is at least this share of the one before. */
const STALLED_RATE = 0.5;

/** What an arithmetic can resolve. */
export interface Resolution {
  /** A correction this small is rounding itself. */
  rounding: number;
  /** A formula's own rounding can keep the corrections this large for ever. */
  noise: number;
}

export const RESOLUTIONS = {
  float64: { rounding: 1e-15, noise: 1e-11 },
  twoFloat: { rounding: 3e-14, noise: 9e-12 },
  f32: { rounding: 2e-6, noise: 1.6e-5 },
} satisfies Record<string, Resolution>;

/** The error that a float64 step may keep: so little that a million of them still add up to rounding. */
export const FULL_ACCURACY = 1e-18;

/** What is known after a pass. */
export interface NewtonProgress<T> {
  /** How many passes came before this one. */
  earlierPasses: T;
  /** This pass's correction and the one before it, each of the species that moved most against its own size. */
  correction: T;
  previous: T;
  /** This pass's correction of all species together. A species that is only the others' rounding never settles alone. */
  overall: T;
  /** The share of an error that a linear solve leaves: 0 for an exact one. */
  contraction: T;
  /** The share of an error that a first pass is taken to leave, since no rate has been seen yet: 1 if nothing is known. */
  firstRate: T;
  /** The error that the step may keep. */
  tolerance: T;
}

/** Whether the corrections still to come add up to the tolerance at most, or are nothing but rounding. */
export function isSettled<T, Truth>(
  { number, difference, product, quotient, max, atMost, all, any, select }: Logic<T, Truth>,
  { earlierPasses, correction, previous, overall, contraction, firstRate, tolerance }: NewtonProgress<T>,
  { rounding, noise }: Resolution,
): Truth {
  const seen = select(atMost(earlierPasses, number(0)), firstRate, quotient(correction, previous));
  const rate = max(seen, contraction);
  const leavesLittle = atMost(product(correction, rate), product(tolerance, difference(number(1), rate)));
  const hasStalled = all(atMost(number(PATIENCE), earlierPasses), atMost(number(STALLED_RATE), seen));
  const isNoise = any(atMost(correction, number(noise)), atMost(overall, number(rounding)));
  return any(atMost(correction, number(rounding)), leavesLittle, all(hasStalled, isNoise));
}
