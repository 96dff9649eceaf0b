import { type RationalFunction, STABILITY_FUNCTIONS } from "../numerics/stability.ts";
import { combine, evaluate } from "./polynomial.ts";

export type CoarseName = keyof typeof STABILITY_FUNCTIONS | "exact";

/** A coarse propagator, by name or by its stability function R(s). */
export type Coarse = CoarseName | RationalFunction;

/** R(s), in the forms that stay accurate where it is close to 1 or to 0. */
export interface CoarseFactor {
  value(s: number): number;
  /** 1 - R(s). */
  loss(s: number): number;
  /** 1 - |R(s)|, or 0 where R is unstable: the denominator of every convergence function. */
  gap(s: number): number;
}

export function coarseFactor(coarse: Coarse): CoarseFactor {
  if (coarse === "exact") {
    const loss = (s: number): number => -Math.expm1(-s);
    return { value: (s) => Math.exp(-s), loss, gap: loss };
  }
  const { numerator, denominator } = typeof coarse === "string" ? STABILITY_FUNCTIONS[coarse] : coarse;
  const over = (top: readonly number[]) => (s: number) => evaluate(top, s) / evaluate(denominator, s);
  const loss = over(combine(denominator, -1, numerator));
  const onePlus = over(combine(denominator, 1, numerator));
  return { value: over(numerator), loss, gap: (s) => Math.max(0, Math.min(loss(s), onePlus(s))) };
}
