import { pointEvaluator } from "../../formula/evaluate.ts";
import { dependsOn, type Expression, tablesIn } from "../../formula/tree.ts";
import { GAUSS_RULE } from "../gauss-rule.ts";
import { encloser } from "./bounds.ts";
import { countUpTo } from "./count-up-to.ts";

/** An interval of x or t, and the longest distance between the points at which a run samples it. */
export interface Span {
  from: number;
  to: number;
  spacing: number;
}

/** A break is placed to this share of the coordinate's size: well above rounding, and below any feature. */
const BREAK_PRECISION = 2 ** -46;
/** An interval is cut off its middle, where a user's round number may lie. */
const CUT = 0.4871;

/**
 * A formula in x alone or t alone, with the places where quadrature must not step over it. They are found
 * by bounding it on intervals, which misses no spike, and passes a million smooth steps in one look.
 */
export class Profile {
  readonly at: (position: number) => number;
  /** Increasing: where it jumps or bends, and the ends of the pieces of a feature shorter than the spacing. */
  readonly breaks: number[] = [];
  /** How far the search got before its looks ran out. */
  readonly searchedTo: number;
  /** Two positions closer than this are one. */
  readonly precision: number;

  /** Beyond `looks`, each point of a table may take its own two. */
  constructor(formula: Expression, { from, to, spacing }: Span, looks: number) {
    this.at = pointEvaluator(formula, [dependsOn(formula, "t") ? "t" : "x"]);
    this.precision = BREAK_PRECISION * Math.max(Math.abs(from), Math.abs(to));
    const { precision, breaks } = this;
    const enclose = encloser(formula);
    let left = tablesIn([formula]).reduce((total, table) => total + 2 * table.arguments.length, looks);
    let start = from;
    // The ends of the intervals still to search, the nearest last, and whether each is a break.
    const pending = [{ end: to, isBreak: false }];
    for (; pending.length > 0 && left > 0; left--) {
      const { end, isBreak } = pending[pending.length - 1];
      const [middle, length] = [(start + end) / 2, end - start];
      const found = length > 4 * precision ? enclose(middle, length / 2 - precision) : null;
      if (!found || found.sharpness * Math.min(length, spacing) <= 1) {
        if (isBreak) breaks.push(end);
        start = end;
        pending.pop();
      } else if (Math.abs(found.breakAt) < length / 2 - precision) {
        pending.push({ end: middle + found.breakAt, isBreak: true });
      } else {
        pending.push({ end: start + CUT * length, isBreak: length <= spacing });
      }
    }
    this.searchedTo = start;
  }

  /** The integral from `from` to `to`, of the formula times `weight` if that is given. */
  integral(from: number, to: number, weight?: (position: number) => number): number {
    const { breaks } = this;
    let total = 0;
    let start = from;
    for (let next = countUpTo(breaks, from + this.precision); start < to; next++) {
      const end = breaks[next] < to - this.precision ? breaks[next] : to;
      for (const { point, weight: share } of GAUSS_RULE) {
        const position = start + point * (end - start);
        total += share * (end - start) * this.at(position) * (weight ? weight(position) : 1);
      }
      start = end;
    }
    return total;
  }
}
