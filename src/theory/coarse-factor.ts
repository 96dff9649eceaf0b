import { type RationalFunction, STABILITY_FUNCTIONS } from "../numerics/stability.ts";
import { combine, evaluate } from "./polynomial.ts";

export type CoarseName = keyof typeof STABILITY_FUNCTIONS | "exact";

export const COARSE_NAMES = [...Object.keys(STABILITY_FUNCTIONS), "exact"] as CoarseName[];

/** A coarse propagator, by name or by its stability function R(s). */
export type Coarse = CoarseName | RationalFunction;

/** R(s), in the forms that stay accurate where it is close to 1 or to 0. */
export interface CoarseFactor {
  value(s: number): number;
  /** 1 - R(s). */
  loss(s: number): number;
  /** 1 - |R(s)|, or 0 where R is unstable: the denominator of every convergence function. */
  gap(s: number): number;
  /** R(s - z) / R(s) - 1. */
  gain(s: number, z: number): number;
}

export function coarseFactor(coarse: Coarse): CoarseFactor {
  if (coarse === "exact") {
    const loss = (s: number): number => -Math.expm1(-s);
    return { value: (s) => Math.exp(-s), loss, gap: loss, gain: (_s, z) => Math.expm1(z) };
  }
  const { numerator, denominator } = typeof coarse === "string" ? STABILITY_FUNCTIONS[coarse] : coarse;
  const over = (top: readonly number[]) => (s: number) => evaluate(top, s) / evaluate(denominator, s);
  const loss = over(combine(denominator, -1, numerator));
  const onePlus = over(combine(denominator, 1, numerator));
  const value = over(numerator);
  return {
    value,
    loss,
    gap: (s) => Math.max(0, Math.min(loss(s), onePlus(s))),
    gain: (s, z) => (s < 1 ? loss(s) - loss(s - z) : value(s - z) - value(s)) / value(s),
  };
}
