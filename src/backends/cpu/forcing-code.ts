import { emitJs } from "../../formula/javascript.ts";
import type { Expression } from "../../formula/tree.ts";
import type { Terms } from "../../problem/terms.ts";

/** A library function such as exp costs about as much as this many multiplications. */
const CALL_COST = 30;

/**
 * Statements that declare `g` and, if asked, its `slope`. They read `trial` for u, and `space0`,
 * `space1`, ... and `time0_<lane>`, `time1_<lane>`, ... for the columns.
 */
export function forcingCode(terms: Terms, lane: number, withSlope: boolean): string {
  const { statements, values } = emitJs(withSlope ? [terms.value, terms.slope] : [terms.value], {
    u: "trial",
    space: (index) => `space${index}`,
    time: (index) => `time${index}_${lane}`,
    prefix: "part",
  });
  return `${statements}
    const g = ${values[0]};
    ${withSlope ? `const slope = finiteOrZero(${values[1]});` : ""}`;
}

/** The forcing's rough cost at one node, in arithmetic operations. */
export function forcingCost(terms: Terms): number {
  const code = forcingCode(terms, 0, !terms.fixedSlope);
  const count = (pattern: RegExp): number => code.match(pattern)?.length ?? 0;
  return count(/;/g) + CALL_COST * count(/\*\*|\b(?!abs|min|max|sqrt|finiteOrZero)\w+\(/g);
}

/** Statements that write formulas in `t` to `clock`, from the index `at` on. */
export function clockCode(formulas: Expression[]): string {
  const { statements, values } = emitJs(formulas, { u: "", space: String, time: String, prefix: "part" });
  return statements + values.map((value, index) => `clock[at + ${index}] = ${value};`).join("\n");
}
