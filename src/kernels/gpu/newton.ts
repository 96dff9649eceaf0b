import { fromF32, type Quantity, WGSL, wgslFunction } from "../../codegen/wgsl/algebra.ts";
import type { Arithmetic } from "../../stepping/engine.ts";
import {
  isSettled,
  MOST_NEWTON_PASSES,
  type NewtonProgress,
  type Resolution,
} from "../../stepping/newton-policy.ts";

/** The error that a whole run's steps may add up to, relative to the solution. */
const RUN_TOLERANCE = { f32: 5e-7, twoFloat: 1e-12 };
/** A solve need not be better than the rounding of what it is added to: of u, or in f32 of a change of 3%. */
const SOLVE_FLOOR = { f32: 2 ** -30, twoFloat: 2 ** -49 };

/** The error that each of a run's steps may keep, relative to the solution. */
export function stepTolerance(arithmetic: Arithmetic, runSteps: number): number {
  const format = arithmetic === "double" ? "twoFloat" : "f32";
  return Math.max(RUN_TOLERANCE[format] / runSteps, SOLVE_FLOOR[format]);
}

/** Newton's policy in WGSL: `MOST_NEWTON_PASSES`, and `isSettled` of a struct `NewtonProgress`. */
export function writeNewtonPolicy(resolution: Resolution, isRateKnown: boolean = false): string {
  const fields: string[] = [];
  const field = (name: keyof NewtonProgress<Quantity>): Quantity => {
    fields.push(`${name}: Lanes`);
    return fromF32(`known.${name}`);
  };
  const progress: NewtonProgress<Quantity> = {
    earlierPasses: field("earlierPasses"),
    correction: field("correction"),
    previous: field("previous"),
    overall: field("overall"),
    contraction: field("contraction"),
    firstRate: field("firstRate"),
    tolerance: field("tolerance"),
    isRateKnown,
  };
  return [
    `const MOST_NEWTON_PASSES = ${MOST_NEWTON_PASSES}u;`,
    `struct NewtonProgress { ${fields.join(", ")} }`,
    wgslFunction("isSettled(known: NewtonProgress)", "Mask", [["", isSettled(WGSL, progress, resolution)]]),
  ].join("\n");
}
