import { bdfFormula } from "../numerics/bdf.ts";
import { FULL_ACCURACY } from "./newton-policy.ts";

/** How a BDF step treats its own change z and the earlier ones d, the newest first. A kernel reads each field as a table. */
export interface StepFormula extends Record<string, Float64Array> {
  /** u' = weights[0] z + weights[1] d[0] + ..., so they hold the step's length. */
  weights: Float64Array;
  /** Newton's method starts from z = guess[0] d[0] + ... */
  guess: Float64Array;
  /** In its one entry, the error that Newton's method may leave, relative to the state. */
  tolerance: Float64Array;
}

/** The weights of the last one, two or three changes that extrapolate them. More would only amplify rounding. */
const EXTRAPOLATIONS = [[], [1], [2, -1], [3, -3, 1]];

export function equalSteps(order: number, timeStep: number): StepFormula {
  const { weights, denominator } = bdfFormula(order);
  const guess = new Float64Array(order - 1);
  guess.set(EXTRAPOLATIONS[Math.min(order, EXTRAPOLATIONS.length) - 1]);
  return {
    weights: Float64Array.from(weights, (weight) => weight / (denominator * timeStep)),
    guess,
    tolerance: Float64Array.of(FULL_ACCURACY),
  };
}

/** Writes the `weights` of BDF on unequal steps. `ages` says how long before the step's end each earlier state lies. */
export function writeBdfWeights(ages: Float64Array, order: number, out: Float64Array): void {
  out.fill(0);
  for (let j = order - 1, sum = 0; j >= 0; j--) {
    sum += basisAtEnd(ages, order, j) / ages[j];
    out[j] = sum;
  }
}

/** Writes the weights of the earlier changes in the change that the polynomial through `degree + 1` states predicts. */
export function writePrediction(ages: Float64Array, degree: number, out: Float64Array): void {
  out.fill(0);
  for (let j = degree, sum = 0; j > 0; j--) {
    sum -= basisAtEnd(ages, degree + 1, j);
    out[j - 1] = sum;
  }
}

/** Lagrange's polynomial for state j of the newest `count`, at the step's end. */
function basisAtEnd(ages: Float64Array, count: number, j: number): number {
  let product = 1;
  for (let m = 0; m < count; m++) if (m !== j) product *= ages[m] / (ages[m] - ages[j]);
  return product;
}
