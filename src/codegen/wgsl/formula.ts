import type { Expression } from "../../formula/tree.ts";
import { isSingular, type LinkedFunctions, WgslFunctions } from "./functions.ts";
import { type SizeEstimate, sizeEstimator } from "./scales.ts";

/** What the shader multiplies the value and the slope by. */
type Factors = Record<"value" | "slope", number>;

/** Its code defines `fn forcing(u: Real) -> Forcing` and `fn passesPole(start: Real, end: Real) -> Mask`. */
export interface WgslFormula extends LinkedFunctions<Factors> {
  /** Whether the slope can be unbounded near some u, as beside a pole or under a root. */
  isSingular: boolean;
  /** Of the unscaled value. */
  magnitude: SizeEstimate;
}

const FORCING = `struct Forcing {
  checked: Checked,
  slope: Lanes,
}
`;

/** The reaction and source of one species, and their slope, for the scalar kernels. */
export function emitWgsl(value: Expression, slope: Expression): WgslFormula {
  const functions = new WgslFunctions<Factors>({ type: "Real", read: () => "argument" });
  functions.define("forcing", "Forcing", {
    checked: { tree: value, factor: (factors) => factors.value },
    slope: { tree: slope, factor: (factors) => factors.slope, isSlope: true },
  });
  functions.definePoleTest("passesPole", [value]);
  const linked = functions.link();
  const code = `${linked.code}\n${FORCING}`;
  return { ...linked, code, isSingular: isSingular(value), magnitude: sizeEstimator(value) };
}
