import { pointEvaluator } from "../../formula/evaluate.ts";
import { bottomUp, type Expression, tablesIn } from "../../formula/tree.ts";
import type { Work } from "../../work.ts";
import { GAUSS_RULE } from "../gauss-rule.ts";
import { encloser } from "./bounds.ts";
import { countUpTo } from "./count-up-to.ts";

export type Coordinate = "x" | "y" | "t";

/** An interval of one coordinate, and the longest distance between the points at which a run samples it. */
export interface Span {
  coordinate: Coordinate;
  from: number;
  to: number;
  spacing: number;
}

/** A break is placed to this share of the coordinate's size: well above rounding, and below any feature. */
const BREAK_PRECISION = 2 ** -46;
/** An interval is cut off its middle, where a user's round number may lie. */
const CUT = 0.4871;
/** In evaluations of a formula: bounding it on one interval, and making it ready for a search. */
const COSTS = { look: 6, preparing: 500 };
/** The operations between two yields. */
const PART = 2 ** 16;

export function nodeCount(formula: Expression): number {
  let count = 0;
  bottomUp(() => count++)(formula);
  return count;
}

/** The looks that it takes to follow a formula's tables through all their points. */
export function looksForTables(formula: Expression): number {
  return tablesIn([formula]).reduce((total, table) => total + 2 * table.arguments.length, 0);
}

/**
 * Finds where a formula of one coordinate jumps, has a corner, or changes shape within the span's spacing.
 * Each look bounds it on an interval, which misses no spike, and passes a million smooth steps at once.
 */
export function* findBreaks(formula: Expression, span: Span, looks: number): Work<Profile> {
  const profile = new Profile(formula, span);
  const { precision, breaks, cost } = profile;
  const enclose = encloser(formula);
  const looksInPart = Math.ceil(PART / (COSTS.look * cost));
  yield COSTS.preparing * cost;
  // The ends of the intervals still to search, the nearest last, and whether each is a break.
  const pending = [{ end: span.to, isBreak: false }];
  for (let look = 1; pending.length > 0 && look <= looks; look++) {
    if (look % looksInPart === 0) yield PART;
    const [start, { end, isBreak }] = [profile.searchedTo, pending[pending.length - 1]];
    const [middle, length] = [(start + end) / 2, end - start];
    const found = length > 4 * precision ? enclose(middle, length / 2 - precision) : null;
    if (!found || found.sharpness * Math.min(length, span.spacing) <= 1) {
      if (isBreak) breaks.push(end);
      profile.searchedTo = end;
      pending.pop();
    } else if (Math.abs(found.breakAt) < length / 2 - precision) {
      pending.push({ end: middle + found.breakAt, isBreak: true });
    } else {
      pending.push({ end: start + CUT * length, isBreak: length <= span.spacing });
    }
  }
  return profile;
}

/** A formula of one coordinate, with the places where quadrature must not step over it. */
export class Profile {
  /** Increasing: where it jumps or bends, and the ends of the pieces of a feature shorter than the spacing. */
  readonly breaks: number[] = [];
  /** How far the search got before its looks ran out. */
  searchedTo: number;
  /** Two positions closer than this are one. */
  readonly precision: number;
  /** The operations of one evaluation. */
  readonly cost: number;
  private readonly evaluate: (position: number) => number;
  private spent = 0;

  constructor(formula: Expression, { coordinate, from, to }: Span) {
    this.evaluate = pointEvaluator(formula, [coordinate]);
    this.precision = BREAK_PRECISION * Math.max(Math.abs(from), Math.abs(to));
    this.cost = nodeCount(formula);
    this.searchedTo = from;
  }

  at(position: number): number {
    this.spent += this.cost;
    return this.evaluate(position);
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

  /** Lists `count` values that are computed from this profile. */
  *tabulate(count: number, value: (index: number) => number): Work<Float64Array> {
    const values = new Float64Array(count);
    for (let index = 0; index < count; index++) {
      values[index] = value(index);
      if (this.spent < PART) continue;
      yield this.spent;
      this.spent = 0;
    }
    return values;
  }
}
