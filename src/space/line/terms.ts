import { differentiate, isAffineInU } from "../../formula/differentiate.ts";
import { compileFormula } from "../../formula/evaluate.ts";
import { emitJs, JS_PRELUDE } from "../../formula/javascript.ts";
import { separate } from "../../formula/separate.ts";
import { simplify } from "../../formula/simplify.ts";
import { dependsOn, type Expression } from "../../formula/tree.ts";
import type { Forcing } from "./system.ts";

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

export function separateTerms(
  reaction: Expression,
  source: Expression,
  x: Float64Array,
  from: number,
  to: number,
): Terms {
  const whole = simplify({ kind: "binary", operator: "+", left: reaction, right: source });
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

/** Compiles the terms to loops over the nodes. */
export function compileForcing(terms: Terms): Forcing {
  return {
    linear: terms.linear,
    fixedSlope: terms.fixedSlope,
    values: compileLoop(terms, terms.value, "value"),
    slopes: compileLoop(terms, terms.slope, "Number.isFinite(value) ? value : 0"),
  };
}

function compileLoop({ space, time, from, to }: Terms, tree: Expression, stored: string): Forcing["values"] {
  const { statements, values } = emitJs([tree], {
    u: "u[i]",
    space: (index) => `space${index}[i]`,
    time: (index) => `time${index}`,
    prefix: "part",
  });
  const source = `${JS_PRELUDE}
    ${space.map((_, index) => `const space${index} = space[${index}];`).join("\n")}
    return (u, t, out) => {
      ${time.map((_, index) => `const time${index} = time[${index}](t);`).join("\n")}
      out[0] = out[out.length - 1] = 0;
      for (let i = ${from}; i < ${to}; i++) {
        ${statements}
        const value = ${values[0]};
        out[i] = ${stored};
      }
    };`;
  return new Function("space", "time", source)(space, time);
}
