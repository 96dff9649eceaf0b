import type { RationalFunction } from "../numerics/stability.ts";
import { type Coarse, stabilityFunction } from "./coarse-factor.ts";
import { gammaLin, PLAIN_RANGE } from "./plain-parareal.ts";
import { combine, positiveRoots, trimmed } from "./polynomial.ts";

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

/** Leaves room for coefficients that were rounded to five digits. */
const SLOPE_TOLERANCE = 1e-4;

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
  const [pole] = positiveRoots(denominator);
  if (pole !== undefined) return `R is unstable: its denominator vanishes at s = ${short(pole)}.`;
  const { value, slope } = atZero(rational);
  if (Math.abs(value) > 1 || (Math.abs(value) === 1 && value * slope >= 0)) {
    return `R is unstable: it does not damp slow modes, since R(0) = ${short(value)} and R′(0) = ${short(slope)}.`;
  }
  const crossing = Math.min(
    ...[-1, 1].flatMap((sign) => positiveRoots(combine(denominator, sign, numerator))),
  );
  if (crossing < Infinity) return `R is unstable: |R(s)| reaches 1 at s = ${short(crossing)}.`;
  const last = denominator.length - 1;
  if (Math.abs(numerator[last] ?? 0) >= Math.abs(denominator[last])) {
    return "R is not strongly stable: |R(s)| tends to 1 as s → ∞, so parareal amplifies the stiff modes.";
  }
  return null;
}

function inconsistency(rational: RationalFunction): string | null {
  const { value, slope } = atZero(rational);
  if (value === 1 && Math.abs(slope + 1) <= SLOPE_TOLERANCE) return null;
  return `R is not consistent: R(0) = ${short(value)} and R′(0) = ${short(slope)}, where the paper assumes 1 and -1.`;
}

function signChange(rational: RationalFunction): string | null {
  const zero = atZero(rational).value > 0 ? positiveRoots(rational.numerator)[0] : 0;
  if (zero === undefined) return null;
  return `R is not positive at s = ${short(zero)}, and the paper's bound divides by it.`;
}

function atZero({ numerator, denominator }: RationalFunction): { value: number; slope: number } {
  const value = numerator[0] / denominator[0];
  return { value, slope: ((numerator[1] ?? 0) - value * (denominator[1] ?? 0)) / denominator[0] };
}

function short(value: number): number {
  return Number(value.toPrecision(5));
}
