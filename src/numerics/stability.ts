import { combine, positiveRoots, product, trimmed } from "./polynomial.ts";

/** R(s) = numerator(s) / denominator(s), coefficients from the constant term up. */
export interface RationalFunction {
  numerator: readonly number[];
  denominator: readonly number[];
}

/** Each coarse propagator's stability function: one step multiplies a mode of u' = -lambda u by R(dt lambda). */
export const STABILITY_FUNCTIONS = {
  euler: { numerator: [1], denominator: [1, 1] },
  lobatto2: { numerator: [1], denominator: [1, 1, 1 / 2] },
  lobatto2x2: { numerator: [1], denominator: [1, 1, 1 / 2, 1 / 8, 1 / 64] },
  ocp: { numerator: [1, -0.17922], denominator: [1, 0.82078, 0.42444] },
} as const satisfies Record<string, RationalFunction>;

export type SteppedName = keyof typeof STABILITY_FUNCTIONS;

/** The coarse propagator that has this stability function, up to rounding and common factors; null if none has. */
export function builtInWith({ numerator, denominator }: RationalFunction): SteppedName | null {
  const names = Object.keys(STABILITY_FUNCTIONS) as SteppedName[];
  const isSame = (name: SteppedName): boolean => {
    const builtIn = STABILITY_FUNCTIONS[name];
    const left = product(numerator, builtIn.denominator);
    const gaps = combine(left, -1, product(denominator, builtIn.numerator));
    return gaps.every((gap, power) => Math.abs(gap) <= 1e-13 * Math.abs(left[power] ?? 0));
  };
  return names.find(isSame) ?? null;
}

/** Leaves room for coefficients that were rounded to five digits. */
const SLOPE_TOLERANCE = 1e-4;

/** Says so if R does not agree with exp(-s) to first order. */
export function inconsistency(rational: RationalFunction): string | null {
  const { value, slope } = atZero(rational);
  if (value === 1 && Math.abs(slope + 1) <= SLOPE_TOLERANCE) return null;
  return `R is not consistent: R(0) = ${short(value)} and R′(0) = ${short(slope)}, where the paper assumes 1 and -1.`;
}

/** Says where R fails to damp a mode, for a finite s > 0. */
export function growingMode(rational: RationalFunction): string | null {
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
  return crossing < Infinity ? `R is unstable: |R(s)| reaches 1 at s = ${short(crossing)}.` : null;
}

export function atZero({ numerator, denominator }: RationalFunction): { value: number; slope: number } {
  const value = numerator[0] / denominator[0];
  return { value, slope: ((numerator[1] ?? 0) - value * (denominator[1] ?? 0)) / denominator[0] };
}

function short(value: number): number {
  return Number(value.toPrecision(5));
}

/** The numerators, over R's denominator, of P(s) = (1 - R(s)) / s and Q(s) = (P(0) - P(s)) / s. R(0) must be 1. */
export function phiNumerators({ numerator, denominator }: RationalFunction): [P: number[], Q: number[]] {
  const first = combine(denominator, -1, numerator).slice(1);
  const scaledDenominator = denominator.map((coefficient) => (coefficient * first[0]) / denominator[0]);
  return [first, combine(scaledDenominator, -1, first).slice(1)];
}
