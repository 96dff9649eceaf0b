import type { Expression } from "../../formula/tree.ts";
import { isSingular, type LinkedFunctions, WgslFunctions } from "./functions.ts";
import { type Magnitudes, sizeEstimator } from "./scales.ts";

export { type Magnitudes, UNDEFINED_INPUT } from "./scales.ts";

/** Its code defines `fn forcing(u: Real) -> Forcing` and `fn passesPole(start: Real, end: Real) -> Mask`. */
export interface WgslFormula extends Omit<LinkedFunctions<Factors>, "constants"> {
  /** Whether the slope can be unbounded near some u, as beside a pole or under a root. */
  isSingular: boolean;
  /** Roughly, the size of the unscaled value. */
  magnitude(magnitudes: Magnitudes): number;
  /** The constants with which the shader returns the value and the slope times their factors. */
  constants(magnitudes: Magnitudes, valueFactor: number, slopeFactor: number): Float64Array;
}

interface Factors {
  value: number;
  slope: number;
}

const FORCING = `struct ValueAndSlope {
  checked: Checked,
  slope: Lanes,
}

struct Forcing {
  value: Real,
  slope: Lanes,
  invalid: Mask,
}

fn forcing(u: Real) -> Forcing {
  let both = valueAndSlope(u);
  return Forcing(both.checked.value, both.slope, both.checked.invalid);
}
`;

/** The reaction and source of one species, and their slope, for the scalar kernels. */
export function emitWgsl(value: Expression, slope: Expression): WgslFormula {
  const functions = new WgslFunctions<Factors>({ type: "Real", read: () => "argument" });
  functions.define("valueAndSlope", "ValueAndSlope", {
    checked: { tree: value, factor: (factors) => factors.value },
    slope: { tree: slope, factor: (factors) => factors.slope, isSlope: true },
  });
  functions.definePoleTest("passesPole", [value]);
  const linked = functions.link();
  return {
    ...linked,
    code: `${linked.code}\n${FORCING}`,
    isSingular: isSingular(value),
    magnitude: sizeEstimator(value),
    constants: (magnitudes, valueFactor, slopeFactor) =>
      linked.constants(magnitudes, { value: valueFactor, slope: slopeFactor }),
  };
}
