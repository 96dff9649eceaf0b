import { type Coarse, type CoarseFactor, coarseFactor } from "./coarse-factor.ts";
import type { Scheme } from "./scheme.ts";
import { FINE_SEARCH, type Peak, supremum } from "./supremum.ts";

type Refinements = Pick<Scheme, "coarseSteps" | "relaxation">;

/** gamma(s): the convergence function of parareal with an exact fine propagator, with its sign. */
export function plainGamma(coarse: Coarse, s: number): number {
  return gammaOf(coarseFactor(coarse), s);
}

function gammaOf({ loss, gap }: CoarseFactor, s: number): number {
  return gap(s) > 0 ? (loss(s) + Math.expm1(-s)) / gap(s) : Infinity;
}

/** The rate of each mode s with an exact fine propagator: |gamma(s)|, and under FCF relaxation exp(-s) times that. */
export function plainRate(
  coarse: Coarse,
  { coarseSteps, relaxation }: Refinements = {},
): (s: number) => number {
  const factor = coarseFactor(coarse, coarseSteps);
  return (s) => Math.abs(gammaOf(factor, s)) * (relaxation === "FCF" ? Math.exp(-s) : 1);
}

/** gamma_lin, the supremum of that rate, and the s that attains it. */
export function gammaLin(coarse: Coarse, refinements: Refinements = {}): Peak {
  return supremum(plainRate(coarse, refinements), PLAIN_RANGE.low, PLAIN_RANGE.high, FINE_SEARCH);
}

/** The range of s that is searched. */
export const PLAIN_RANGE = { low: 1e-5, high: 1e8 };
