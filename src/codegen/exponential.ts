import type { Code } from "./code.ts";
import { range } from "./tree.ts";
import type { Real } from "./values.ts";

/** Beyond this, either way, the result is 0 or infinite. */
const LARGEST_ARGUMENT = 750;
/** Adding this and taking it away rounds to a whole number. */
const ROUNDER = 1.5 * 2 ** 52;
/** ln 2 in two parts. The first has 24 bits, so that its whole multiples are exact. */
const LN2_HIGH = Math.fround(Math.LN2);
const LN2_LOW = -1.904654299957768e-9;
/** For |r| up to ln(2) / 2, the first term that the series leaves out is below 5e-18. */
const DEGREE = 13;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
/** In memory, since they would not fit the registers. */
const COEFFICIENTS = Float64Array.from(range(DEGREE + 1), (n) => 1 / factorial(n));

/**
 * exp(x) = 2^k exp(r), to about a unit in the last place. Unlike the library's, it works on all lanes
 * at once and calls nothing, which makes it several times as fast.
 */
export function exponential(code: Code, argument: Real): Real {
  const isHuge = argument.abs().is(">", LARGEST_ARGUMENT);
  const x = isHuge.select(argument.is(">", 0).select(LARGEST_ARGUMENT, -LARGEST_ARGUMENT), argument);
  const rounded = (value: Real): Real => value.plus(ROUNDER).minus(ROUNDER);
  const k = rounded(x.times(Math.LOG2E));
  const r = x.minus(k.times(LN2_HIGH)).minus(k.times(LN2_LOW));

  // The even terms and the odd ones make two recurrences, which overlap.
  const coefficients = code.constants(COEFFICIENTS);
  const square = r.times(r);
  const everyOtherFrom = (n: number): Real =>
    n + 2 > DEGREE
      ? coefficients.get(n)
      : everyOtherFrom(n + 2)
          .times(square)
          .plus(coefficients.get(n));
  const series = r.plus(square.times(everyOtherFrom(2).plus(r.times(everyOtherFrom(3))))).plus(1);

  // 2^k alone may be out of range where the result is not.
  const half = rounded(k.times(0.5));
  return series.times(half.powerOfTwo()).times(k.minus(half).powerOfTwo());
}
