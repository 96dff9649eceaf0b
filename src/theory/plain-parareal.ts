import { type Coarse, coarseFactor } from "./coarse-factor.ts";
import { FINE_SEARCH, type Peak, supremum } from "./supremum.ts";

/** gamma(s): the convergence function of parareal with an exact fine propagator, with its sign. */
export function plainGamma(coarse: Coarse, s: number): number {
  const { loss, gap } = coarseFactor(coarse);
  return gap(s) > 0 ? (loss(s) + Math.expm1(-s)) / gap(s) : Infinity;
}

/** gamma_lin, the supremum of |gamma|, and the s that attains it. */
export function gammaLin(coarse: Coarse): Peak {
  return supremum((s) => Math.abs(plainGamma(coarse, s)), PLAIN_RANGE.low, PLAIN_RANGE.high, FINE_SEARCH);
}

/** The range of s that is searched. */
export const PLAIN_RANGE = { low: 1e-5, high: 1e8 };
