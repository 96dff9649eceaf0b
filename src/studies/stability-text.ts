import type { RationalFunction } from "../numerics/stability.ts";
import { brief } from "../problem/limits.ts";

/** As in "R(s) = (1 - 0.5 s) / (1 + 0.5 s)". */
export function describeStabilityFunction({ numerator, denominator }: RationalFunction): string {
  const written = (coefficients: readonly number[]): string => {
    const terms = coefficients.flatMap((coefficient, power) => {
      const variable = ["", "s"][power] ?? `s^${power}`;
      const size = power > 0 && Math.abs(coefficient) === 1 ? "" : brief(Math.abs(coefficient));
      return coefficient === 0 ? [] : [`${coefficient < 0 ? "-" : "+"} ${`${size} ${variable}`.trim()}`];
    });
    const sum = terms.join(" ").replace(/^\+ /, "");
    return terms.length > 1 ? `(${sum})` : sum;
  };
  return `R(s) = ${written(numerator)} / ${written(denominator)}`;
}
