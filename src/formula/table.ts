/** A measured series or a material curve, as a function of one argument. It is plain data, for a worker. */
export interface Table {
  /** For messages, and to tell a spec's tables apart. It reaches no generated code. */
  name: string;
  /** At least two, increasing. */
  arguments: Float64Array;
  values: Float64Array;
  /** `step` keeps each value up to the next point. */
  interpolation: "linear" | "step";
  /** Beyond its ends a table is undefined, keeps its end values, or starts again. */
  outside: "error" | "hold" | "repeat";
}

/** A table's value, or its derivative by the argument. */
export type LookupPart = "value" | "slope";

/** An argument that a table does not cover. */
export interface Miss {
  table: Table;
  argument: number;
}

/** The share of a table's span by which an argument may pass its ends, as rounding makes the last step's time. */
const END_SLACK = 1e-9;
/** Above two-float rounding, so that every backend takes an argument at a jump to the same side of it. */
const TIE_SLACK = 2 ** -41;

/** The numbers that the interpreter and the kernels share, so that they agree. */
export interface TableBounds {
  first: number;
  last: number;
  /** Arguments within this of an end are covered. */
  endSlack: number;
  /** An argument this much short of a jump counts as at it. */
  tieSlack: number;
}

export function boundsOf(table: Table): TableBounds {
  const [first, last] = [table.arguments[0], table.arguments[table.arguments.length - 1]];
  const tieSlack = TIE_SLACK * Math.max(Math.abs(first), Math.abs(last));
  return { first, last, tieSlack, endSlack: END_SLACK * (last - first) + tieSlack };
}

/** While `findMiss` runs, the latest argument that a table did not cover. */
let search: { miss: Miss | null } | null = null;

/**
 * Tells whether a table's end is why some synchronous work failed. `retry` runs with every table
 * holding its end values, and says whether it passed. If so, this returns its last argument outside a table.
 */
export function findMiss(retry: () => boolean): Miss | null {
  const found: { miss: Miss | null } = { miss: null };
  search = found;
  try {
    return retry() ? found.miss : null;
  } finally {
    search = null;
  }
}

/** The table as a function, which is NaN where it is undefined. `codegen/lookup.ts` gives the same bits. */
export function lookupFunction(table: Table, part: LookupPart): (argument: number) => number {
  const { arguments: knots, values, outside } = table;
  const { first, last, endSlack, tieSlack } = boundsOf(table);
  const isStep = table.interpolation === "step";
  const period = last - first;
  const lastStart = knots.length - (isStep ? 1 : 2);
  // Successive arguments are mostly close, so the last one's interval is tried first.
  let start = 0;
  return (given) => {
    const argument =
      outside === "repeat" ? given - period * Math.floor((given - first + tieSlack) / period) : given;
    if (Number.isNaN(argument)) return argument;
    const isCovered = argument >= first - endSlack && argument <= last + endSlack;
    if (!isCovered && outside === "error") {
      if (!search) return Number.NaN;
      search.miss = { table, argument };
    }
    const inside = Math.min(Math.max(argument, first), last);
    const sought = isStep ? inside + tieSlack : inside;
    if (!(knots[start] <= sought && sought < knots[start + 1]))
      start = lastNotAbove(knots, sought, lastStart);
    if (isStep) return part === "value" ? values[start] : 0;
    const rise = values[start + 1] - values[start];
    const width = knots[start + 1] - knots[start];
    if (part === "slope") return isCovered ? rise / width : 0;
    return values[start] + rise * ((inside - knots[start]) / width);
  };
}

/** The last index up to `high` whose knot does not exceed `sought`. */
function lastNotAbove(knots: Float64Array, sought: number, high: number): number {
  let index = 0;
  for (let stride = firstStride(high); stride > 0; stride >>= 1) {
    if (index + stride <= high && knots[index + stride] <= sought) index += stride;
  }
  return index;
}

/** A bisection over the indices up to `high` tries this stride, and then each half of it. */
export function firstStride(high: number): number {
  return high === 0 ? 0 : 2 ** (31 - Math.clz32(high));
}
