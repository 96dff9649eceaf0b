import { repeatedEvaluator } from "../../codegen/index.ts";
import { differentiate, isAffineInU } from "../../formula/differentiate.ts";
import { compileFormula } from "../../formula/evaluate.ts";
import { separate } from "../../formula/separate.ts";
import { simplify } from "../../formula/simplify.ts";
import { inputName } from "../../formula/tape.ts";
import { call, dependsOn, type Expression } from "../../formula/tree.ts";
import type { System } from "./system.ts";

/** g = reaction + source and dg/du, as trees over u and columns: the parts in x alone or in t alone. */
export interface Terms {
  value: Expression;
  slope: Expression;
  /** Each column in x, at the nodes. */
  space: Float64Array[];
  /** Each column in t. */
  time: ((time: number) => number)[];
  /** The same columns as formulas, for code that runs on another thread. */
  timeFormulas: Expression[];
  /** Whether g is affine in u. */
  linear: boolean;
  /** Whether dg/du is the same for all u and t. */
  fixedSlope: boolean;
  /** The nodes from `from` up to `to` need g. Finite differences never use it at a Dirichlet node. */
  from: number;
  to: number;
}

export function separateTerms(load: Expression, x: Float64Array, from: number, to: number): Terms {
  const whole = simplify(load);
  const derivative = differentiate(whole);
  const { mixed, space, time } = separate([whole, derivative]);
  const linear = isAffineInU(whole);
  return {
    value: mixed[0],
    slope: mixed[1],
    space: space.map(compileFormula).map((column) => x.map((position) => column(0, position, 0))),
    time: time.map(compileFormula).map((column) => (t: number) => column(0, 0, t)),
    timeFormulas: time,
    linear,
    fixedSlope: linear && !dependsOn(derivative, "t"),
    from,
    to,
  };
}

export function slopesOverNodes({ slope, space, time, from, to }: Terms): System["slopes"] {
  const evaluate = repeatedEvaluator([call("finiteOrZero", slope)]);
  const inputs: Record<string, Float64Array | number> = {};
  for (const [index, column] of space.entries())
    inputs[inputName({ kind: "column", table: "space", index })] = column;
  const timeNames = time.map((_, index) => inputName({ kind: "column", table: "time", index }));
  return (u, t, out) => {
    inputs.u = u;
    for (let index = 0; index < time.length; index++) inputs[timeNames[index]] = time[index](t);
    out[0] = out[out.length - 1] = 0;
    evaluate(inputs, [out], from, to);
  };
}
