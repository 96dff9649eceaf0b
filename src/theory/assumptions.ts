import { positiveRoots, trimmed } from "../numerics/polynomial.ts";
import { atZero, growingMode, inconsistency, type RationalFunction } from "../numerics/stability.ts";
import { brief } from "../problem/limits.ts";
import { type Coarse, stabilityFunction } from "./coarse-factor.ts";
import { gammaLin, PLAIN_RANGE } from "./plain-parareal.ts";

/** How a stability function R(s) stands to the theory. */
export interface Assumptions {
  /** |R(s)| < 1 for all s > 0 and in the limit. Without it no rate is bounded. */
  stable: boolean;
  /** R(0) = 1 and R'(0) = -1. */
  consistent: boolean;
  /** R(s) > 0 for all s > 0. */
  positive: boolean;
  /** A sentence for each assumption that fails. */
  findings: string[];
}

/** Decided from the roots of polynomials, so that no narrow pole or excursion can slip between samples. */
export function checkAssumptions(coarse: Coarse): Assumptions {
  const rational = stabilityFunction(coarse);
  if (!rational) return { stable: true, consistent: true, positive: true, findings: [] };
  const [unstable, inconsistent, negative] = [instability, inconsistency, signChange].map((check) =>
    check(rational),
  );
  const findings = [unstable, inconsistent, negative].filter((finding) => finding !== null);
  if (findings.length === 0 && gammaLin(coarse).at > PLAIN_RANGE.high / 100) {
    findings.push("|γ(s)| is largest as s → ∞; the paper's limit for large J assumes a peak at a finite s.");
  }
  return { stable: !unstable, consistent: !inconsistent, positive: !negative, findings };
}

function instability(rational: RationalFunction): string | null {
  const [numerator, denominator] = [trimmed(rational.numerator), trimmed(rational.denominator)];
  const last = denominator.length - 1;
  const keepsStiffModes = Math.abs(numerator[last] ?? 0) >= Math.abs(denominator[last]);
  const atInfinity =
    "R is not strongly stable: |R(s)| tends to 1 as s → ∞, so parareal amplifies the stiff modes.";
  return growingMode(rational) ?? (keepsStiffModes ? atInfinity : null);
}

function signChange(rational: RationalFunction): string | null {
  const zero = atZero(rational).value > 0 ? positiveRoots(rational.numerator)[0] : 0;
  if (zero === undefined) return null;
  return `R is not positive at s = ${brief(zero)}, and the paper's bound divides by it.`;
}
