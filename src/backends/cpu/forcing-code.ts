import { emitJs } from "../../formula/javascript.ts";
import type { Expression } from "../../formula/tree.ts";
import type { Terms } from "../../space/line/terms.ts";

/** A library function such as exp costs about as much as this many multiplications. */
const CALL_COST = 30;

/** Rounding tiny numbers to zero can tip a solution's far tail below zero, where a root of u has no value. */
const GUARDED_TRIAL = "trial < 0 && trial > -1e-260 ? 0 : trial";

/**
 * Statements that declare `g` at `node` and, unless it is fixed, its `slope`. They read `trial` for u,
 * the tables `space0`, `space1`, ... and the values `time0`, `time1`, ...
 */
export function forcingCode(terms: Terms): string {
  const plain = codeReading("trial", terms);
  return terms.linear || !/\*\*|Math\./.test(plain) ? plain : codeReading(GUARDED_TRIAL, terms);
}

function codeReading(u: string, { value, slope, fixedSlope }: Terms): string {
  const { statements, values } = emitJs(fixedSlope ? [value] : [value, slope], {
    u,
    space: (index) => `space${index}[node]`,
    time: (index) => `time${index}`,
    prefix: "part",
  });
  return `${statements}
    const g = ${values[0]};
    ${fixedSlope ? "" : `const slope = finiteOrZero(${values[1]});`}`;
}

/** The rough cost of `forcingCode`'s statements, in arithmetic operations. */
export function costOf(code: string): number {
  const count = (pattern: RegExp): number => code.match(pattern)?.length ?? 0;
  return count(/;/g) + CALL_COST * count(/\*\*|\b(?!abs|min|max|sqrt|finiteOrZero)\w+\(/g);
}

/** Statements that write the values of formulas in `t` to one `lane` of `clock`. */
export function clockCode(formulas: Expression[], lanes: number): string {
  const { statements, values } = emitJs(formulas, { u: "", space: String, time: String, prefix: "part" });
  return statements + values.map((value, index) => `clock[${index * lanes} + lane] = ${value};`).join("\n");
}
