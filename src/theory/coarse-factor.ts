import { combine, evaluate } from "../numerics/polynomial.ts";
import { type RationalFunction, STABILITY_FUNCTIONS } from "../numerics/stability.ts";

export type CoarseName = keyof typeof STABILITY_FUNCTIONS | "fitted" | "exact";

export const COARSE_NAMES = [...Object.keys(STABILITY_FUNCTIONS), "fitted", "exact"] as CoarseName[];

/** A coarse propagator, by name or by its stability function R(s). */
export type Coarse = CoarseName | RationalFunction;

/** The R(s) of one step. Null where it is exp(-s), as `fitted`'s is but for the misfit that fitted-rate.ts measures. */
export function stabilityFunction(coarse: Coarse): RationalFunction | null {
  if (coarse === "exact" || coarse === "fitted") return null;
  return typeof coarse === "string" ? STABILITY_FUNCTIONS[coarse] : coarse;
}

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

/** The factor of `steps` equal steps over a window: R(s / steps)^steps. */
export function coarseFactor(coarse: Coarse, steps: number = 1): CoarseFactor {
  const one = oneStepFactor(coarse);
  if (steps === 1) return one;
  const value = (s: number): number => one.value(s / steps) ** steps;
  const gap = (s: number): number => Math.abs(Math.expm1(steps * Math.log1p(-one.gap(s / steps))));
  return {
    value,
    gap,
    loss: (s) => (value(s) > 1 / 2 && value(s) <= 1 ? gap(s) : 1 - value(s)),
    gain: (s, z) => Math.expm1(steps * Math.log1p(one.gain(s / steps, z / steps))),
  };
}

function oneStepFactor(coarse: Coarse): CoarseFactor {
  const rational = stabilityFunction(coarse);
  if (!rational) {
    const loss = (s: number): number => -Math.expm1(-s);
    return { value: (s) => Math.exp(-s), loss, gap: loss, gain: (_s, z) => Math.expm1(z) };
  }
  const { numerator, denominator } = rational;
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
