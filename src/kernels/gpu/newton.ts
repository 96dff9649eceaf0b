import { fromF32, type Quantity, WGSL, wgslFunction } from "../../codegen/wgsl/algebra.ts";
import {
  isSettled,
  MOST_NEWTON_PASSES,
  type NewtonProgress,
  type Resolution,
} from "../../stepping/newton-policy.ts";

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
