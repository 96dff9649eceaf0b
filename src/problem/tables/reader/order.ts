import { REPEAT_RULES, type ReadOptions } from "../schema.ts";
import type { Records } from "./body.ts";
import type { Columns } from "./columns.ts";
import { DataError, type Warn } from "./fault.ts";
import { median, stepsOf } from "./steps.ts";

/** Fewer rows are often in order by chance. */
const FEWEST_TO_JUDGE = 4;

/** The records as points with increasing arguments. A file that falls throughout is read from its end. */
export function orderedPoints(
  records: Records,
  hasOtherColumns: boolean,
  { sort, repeated }: ReadOptions,
  warn: Warn,
): number[][] {
  const { arguments: given, values, rows, isDated } = records;
  const order = given.map((_, at) => at);
  if (!sort && given[given.length - 1] < given[0] && given[1] <= given[0]) order.reverse();
  else if (sort) order.sort((a, b) => given[a] - given[b]);

  const points: number[][] = [];
  const what = isDated ? "time" : "argument";
  const overlap = `the file seems to hold several series over the same ${what}s, which sorting would mix. Keep one of them.`;
  const tooCoarse = `most ${what}s repeat, so the file holds several series, or the column gives only a part of the ${what}. Keep one series, or choose a column that tells the rows apart.`;
  // Two bare columns with repeats are a curve measured several times, whose mean is wanted.
  const isManySeries = (): boolean => (isDated || hasOtherColumns) && mostlyRepeats(records);
  if (repeated && isDated && isManySeries()) warn(tooCoarse);
  else if (sort && !(repeated && mostlyRepeats(records)) && seriesOverlap(records)) warn(overlap);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    const first = order[start];
    while (end < order.length && given[order[end]] === given[first]) end++;
    if (end < order.length && given[order[end]] < given[first]) {
      const [earlier, later] = [rows[order[end - 1]], rows[order[end]]].sort((a, b) => a - b);
      const fault = `row ${later}: its ${what} is out of order after row ${earlier}'s`;
      if (seriesOverlap(records) || isManySeries()) throw new DataError(`${fault}: ${overlap}`);
      if (startsAgain(given, order[end]))
        throw new DataError(
          `${fault}, as if a clock or a count had gone round. Give whole dates, on a 24-hour clock.`,
        );
      throw new DataError(`${fault}.`, [{ sort: true }]);
    }
    let value = values[first];
    if (end - start > 1) {
      const group = order.slice(start, end).sort((a, b) => a - b);
      const differing = group.find((at) => values[at] !== values[group[0]]);
      if (differing !== undefined && !repeated) {
        const fault = `row ${rows[differing]}: its ${what} repeats that of row ${rows[group[0]]}, with another value`;
        if (isManySeries()) throw new DataError(`${fault}: ${tooCoarse}`);
        throw new DataError(
          `${fault}.`,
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

/** Where the values are in order, or another column holds dates, sorting would make a table of the wrong column. */
export function refuseSwapped(
  { arguments: given, values, isDated }: Records,
  columns: Columns,
  dateLabel: string | null,
): void {
  const isOrdered = (list: number[], strictly: boolean): boolean =>
    [1, -1].some((sign) =>
      list.every(
        (entry, at) => at === 0 || sign * (entry - list[at - 1]) > 0 || (!strictly && entry === list[at - 1]),
      ),
    );
  if (isDated || isOrdered(given, false)) return;
  if (dateLabel)
    throw new DataError(
      `column ${columns.argument + 1} is out of order, but ${dateLabel} holds dates. Choose the argument's and the value's in "columns".`,
    );
  if (!isOrdered(values, true) || values.length < FEWEST_TO_JUDGE) return;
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

/** Whether the arguments that come with several values are more than a slip. */
function mostlyRepeats({ arguments: given, values }: Records): boolean {
  const firstValues = new Map<number, number>();
  let repeats = 0;
  for (const [at, argument] of given.entries()) {
    if (!firstValues.has(argument)) firstValues.set(argument, values[at]);
    else if (firstValues.get(argument) !== values[at]) repeats++;
  }
  return repeats >= 2 && 4 * repeats >= given.length;
}

/**
 * Whether long runs of rows cover the same arguments, as after a restart or in a loop of heating and cooling.
 * Sorting parts few neighbours for each row or block that is merely misplaced, and most of them in such runs.
 */
function seriesOverlap({ arguments: given, values }: Records): boolean {
  // Rows that two downloads share count once.
  const distinct = [
    ...new Map(given.map((argument, at) => [`${argument} ${values[at]}`, argument])).values(),
  ];
  const directions = stepsOf(distinct).map(Math.sign).filter(Boolean);
  const turns = stepsOf(directions).filter(Boolean).length;
  const sorted = distinct.map((_, at) => at).sort((a, b) => distinct[a] - distinct[b]);
  const parted = stepsOf(sorted).filter((step) => Math.abs(step) !== 1).length;
  return turns > 0 && parted > 2 * turns;
}

/** Of hours, minutes and days, and of half a day and a day in seconds. */
const PERIODS = [12, 24, 60, 365, 366, 43_200, 86_400];

/** Whether the step to a row would be the usual one, but for a whole period. */
function startsAgain(given: number[], at: number): boolean {
  const steps = stepsOf(given);
  return PERIODS.includes(median(steps.filter((step) => step > 0)) - steps[at - 1]);
}
