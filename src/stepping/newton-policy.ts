import type { Logic } from "../numerics/algebra.ts";

/** When Newton's method has finished a step, on the host and in every kernel. Sizes are relative to the state's. */

/** A step that has not settled after so many passes has failed. */
export const MOST_NEWTON_PASSES = 60;
/** After so many passes, a species that has stalled at the others' rounding is taken to be nothing else. */
const SPECIES_PATIENCE = 6;

/** What an arithmetic can resolve. */
export interface Resolution {
  /** A correction this small is rounding itself. */
  rounding: number;
  /** A formula's own rounding can keep the corrections this large for ever. */
  noise: number;
  /** Corrections have stopped shrinking when each is at least this share of the one before. */
  stalledRate: number;
  /** After so many passes, corrections that have stalled below `noise` are taken for it. */
  patience: number;
}

/**
 * The `iterated` resolutions are for passes that solve only roughly, as on a GPU's plane. There a small correction
 * may leave an error of its own size, and a slow rate may still be convergence.
 */
export const RESOLUTIONS = {
  float64: { rounding: 1e-15, noise: 1e-11, stalledRate: 0.5, patience: 6 },
  twoFloat: { rounding: 3e-14, noise: 9e-12, stalledRate: 0.5, patience: 1 },
  f32: { rounding: 2e-6, noise: 1.6e-5, stalledRate: 0.5, patience: 1 },
  iteratedTwoFloat: { rounding: 1e-14, noise: 3e-12, stalledRate: 0.8, patience: 1 },
  iteratedF32: { rounding: 1e-8, noise: 2e-6, stalledRate: 0.8, patience: 1 },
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
  /** Whether `contraction` alone decides the rate, as when the solves hold all of a constant Jacobian. */
  isRateKnown?: boolean;
}

/** Whether the corrections still to come add up to the tolerance at most, or are nothing but rounding. */
export function isSettled<T, Truth>(
  { number, difference, product, quotient, max, atMost, all, any, select }: Logic<T, Truth>,
  {
    earlierPasses,
    correction,
    previous,
    overall,
    contraction,
    firstRate,
    tolerance,
    isRateKnown,
  }: NewtonProgress<T>,
  { rounding, noise, stalledRate, patience }: Resolution,
): Truth {
  // A shader may not divide by zero. A previous correction below `rounding` would have been the last.
  const ratio = quotient(correction, max(previous, number(rounding)));
  const seen = select(atMost(earlierPasses, number(0)), firstRate, ratio);
  const rate = isRateKnown ? contraction : max(seen, contraction);
  const leavesLittle = atMost(product(correction, rate), product(tolerance, difference(number(1), rate)));
  const isNoise = any(
    all(atMost(number(patience), earlierPasses), atMost(correction, number(noise))),
    all(atMost(number(SPECIES_PATIENCE), earlierPasses), atMost(overall, number(rounding))),
  );
  const hasStalled = atMost(number(stalledRate), ratio);
  return any(atMost(correction, number(rounding)), leavesLittle, all(hasStalled, isNoise));
}
