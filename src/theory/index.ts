import { type Assumptions, checkAssumptions } from "./assumptions.ts";
import { type BoundTerms, boundTerms } from "./bound.ts";
import type { Coarse } from "./coarse-factor.ts";
import { readCoarse, readMode, readScheme, type SchemeInput } from "./input.ts";
import { modeRate } from "./mode-rate.ts";
import { plainGamma } from "./plain-parareal.ts";
import { asBounded, type Summary, summarise } from "./summary.ts";

export type { RationalFunction } from "../numerics/stability.ts";
export type { Prediction } from "./prediction.ts";
export type { Assumptions, BoundTerms, Coarse, SchemeInput, Summary };

/**
 * Convergence of parareal on u' + A u = f, with A symmetric and positive definite. A mode is an eigenvalue
 * lambda of A, given as z = tau lambda or as s = J z. Bad input throws an `InputError`.
 */
export const theory = {
  /** gamma_lin, gamma-dagger(J) and the sharp rate: the suprema over all modes. */
  summarise(scheme: SchemeInput): Summary {
    return summarise(readScheme(scheme));
  },

  /** The sharp rate of one mode. Infinity where |R(J z)| >= 1. */
  modeRate(scheme: SchemeInput, z: number): number {
    return modeRate(readScheme(scheme), readMode("z", z));
  },

  /** eta_1..4, gamma_a..e and gamma(z, J) of one mode. Null where the paper's bound does not apply. */
  bound(scheme: SchemeInput, z: number): BoundTerms | null {
    const bounded = asBounded(readScheme(scheme));
    const mode = readMode("z", z);
    return bounded && boundTerms(bounded, mode);
  },

  /** gamma(s) = (exp(-s) - R(s)) / (1 - |R(s)|). Infinity where |R(s)| >= 1. */
  gamma(coarse: Coarse, s: number): number {
    return plainGamma(readCoarse(coarse), readMode("s", s));
  },

  /** Whether R(s) is stable, and meets the paper's assumptions. */
  assumptions(coarse: Coarse): Assumptions {
    return checkAssumptions(readCoarse(coarse));
  },
};
