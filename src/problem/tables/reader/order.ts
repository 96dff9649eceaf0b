import { REPEAT_RULES, type ReadOptions } from "../schema.ts";
import type { Records } from "./body.ts";
import type { Columns } from "./columns.ts";
import { DataError } from "./fault.ts";

/** Fewer rows are often in order by chance. */
const FEWEST_TO_JUDGE = 4;

/** The records as points with increasing arguments. A file that falls throughout is read from its end. */
export function orderedPoints(records: Records, { sort, repeated }: ReadOptions): number[][] {
  const { arguments: given, values, rows, isDated } = records;
  const order = given.map((_, at) => at);
  if (!sort && given[given.length - 1] < given[0] && given[1] <= given[0]) order.reverse();
  else if (sort) order.sort((a, b) => given[a] - given[b]);

  const points: number[][] = [];
  const what = isDated ? "time" : "argument";
  for (let start = 0, end = 1; start < order.length; start = end++) {
    const first = order[start];
    while (end < order.length && given[order[end]] === given[first]) end++;
    if (end < order.length && given[order[end]] < given[first]) {
      const [earlier, later] = [rows[order[end - 1]], rows[order[end]]].sort((a, b) => a - b);
      throw new DataError(
        `row ${later}: its ${what} is out of order after row ${earlier}'s.${clockNote(isDated)}`,
        [{ sort: true }],
      );
    }
    let value = values[first];
    if (end - start > 1) {
      const group = order.slice(start, end).sort((a, b) => a - b);
      const differing = group.find((at) => values[at] !== values[group[0]]);
      if (differing !== undefined && !repeated) {
        throw new DataError(
          `row ${rows[differing]}: its ${what} repeats that of row ${rows[group[0]]}, with another value.${clockNote(isDated)}`,
          REPEAT_RULES.map((rule) => ({ repeated: rule })),
        );
      }
      if (differing !== undefined)
        value = combine(
          group.map((at) => values[at]),
          repeated,
        );
    }
    points.push([given[first], value]);
  }
  if (points.length < 2)
    throw new DataError(
      `a table needs at least two rows with different ${what}s, but the file has ${points.length}.`,
    );
  return points;
}

/** Where only the values are in order, sorting would make a table of the wrong column. */
export function refuseSwapped({ arguments: given, values, isDated }: Records, columns: Columns): void {
  const isOrdered = (list: number[], strictly: boolean): boolean =>
    [1, -1].some((sign) =>
      list.every(
        (entry, at) => at === 0 || sign * (entry - list[at - 1]) > 0 || (!strictly && entry === list[at - 1]),
      ),
    );
  if (isDated || isOrdered(given, false) || !isOrdered(values, true) || values.length < FEWEST_TO_JUDGE)
    return;
  const [argument, value] = [columns.argument + 1, columns.value + 1];
  throw new DataError(
    `column ${argument} is out of order, but column ${value} is in order, and may be the argument.`,
    [{ columns: [value, argument] }, { sort: true }],
  );
}

function combine(values: number[], rule: ReadOptions["repeated"]): number {
  if (rule === "mean") return values.reduce((mean, value) => mean + value / values.length, 0);
  return values[rule === "first" ? 0 : values.length - 1];
}

function clockNote(isDated: boolean): string {
  return isDated ? " If the clock was put back, export the times in UTC or with their offsets." : "";
}
