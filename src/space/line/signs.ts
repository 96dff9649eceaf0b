import { InputError } from "../../errors.ts";
import { dependsOnState, type Expression } from "../../formula/tree.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import { brief } from "../../problem/limits.ts";

/** A formula in x and t may pass below 0 by its rounding, as 1 - sin(t)^2 - cos(t)^2 does. */
const ROUNDING_SLACK = 1e-12;
/** Finite elements undershoot ahead of a front, where a diffusion such as u is then harmlessly below 0. */
const UNDERSHOOT_SLACK = 1e-2;

export type SignedCoefficient = "capacity" | "diffusion";

export const SIGN_RULES: Record<SignedCoefficient, string> = {
  capacity: "must be positive",
  diffusion: "must be positive or 0",
};

/** How far below 0 a diffusion may lie, as a share of its largest size on the mesh. */
export function diffusionSlack(formula: Expression): number {
  return dependsOnState(formula) ? UNDERSHOOT_SLACK : ROUNDING_SLACK;
}

/** The element where a coefficient most breaks its rule, or -1. */
export function wrongSignAt(
  coefficient: SignedCoefficient,
  formula: Expression,
  values: Float64Array,
): number {
  let lowest = 0;
  for (let e = 1; e < values.length; e++) if (values[e] < values[lowest]) lowest = e;
  const value = values[lowest];
  if (value > 0) return -1;
  const isWrong =
    coefficient === "capacity" ? value <= 0 : value < -diffusionSlack(formula) * maxNorm(values);
  return isWrong ? lowest : -1;
}

/** For a coefficient that is wrong from the start. */
export function signError(
  coefficient: SignedCoefficient,
  path: string,
  value: number,
  x: number,
): InputError {
  const advice =
    coefficient === "capacity" && value === 0
      ? ". For an equation without u_t, a tiny capacity comes nearest"
      : "";
  return new InputError(
    path,
    `gives ${brief(value)} at x = ${brief(x)}; it ${SIGN_RULES[coefficient]} on the whole domain${advice}`,
  );
}
