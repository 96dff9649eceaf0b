import { REPEAT_RULES, type ReadOptions } from "../schema.ts";
import type { Records } from "./body.ts";
import type { Columns } from "./columns.ts";
import { roleOf } from "./date-columns.ts";
import { DataError } from "./fault.ts";
import { describeColumn, type Source } from "./layout.ts";
import { isMonotonic, median, stepsOf } from "./steps.ts";

/** Fewer rows are often in order by chance. */
const FEWEST_TO_JUDGE = 4;

/** The records as points with increasing arguments. A file that falls throughout is read from its end. */
export function orderedPoints(records: Records, { layout, options, warn }: Source): number[][] {
  const { sort, repeated } = options;
  const { arguments: given, values, rows, isDated } = records;
  const order = given.map((_, at) => at);
  if (!sort && given[given.length - 1] < given[0] && given[1] <= given[0]) order.reverse();
  else if (sort) order.sort((a, b) => given[a] - given[b]);

  const points: number[][] = [];
  const what = isDated ? "time" : "argument";
  const overlap = `the file seems to hold several series over the same ${what}s, which sorting would mix. Keep one of them.`;
  const tooCoarse = `most ${what}s repeat, so the file holds several series, or the column gives only a part of the ${what}. Keep one series, or choose a column that tells the rows apart.`;
  // Two bare columns with repeats are a curve measured several times, whose mean is wanted.
  const isManySeries = (): boolean => (isDated || layout.width > 2) && mostlyRepeats(records);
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
    const group = end - start > 1 ? order.slice(start, end).sort((a, b) => a - b) : [first];
    const differing = group.find((at) => values[at] !== values[group[0]]);
    if (differing !== undefined && !repeated) {
      const fault = `row ${rows[differing]}: its ${what} repeats that of row ${rows[group[0]]}, with another value`;
      if (isManySeries()) throw new DataError(`${fault}: ${tooCoarse}`);
      const settlements = REPEAT_RULES.map((rule) => ({ repeated: rule }));
      throw new DataError(`${fault}.`, settlements);
    }
    points.push([given[first], differing === undefined ? values[first] : combine(values, group, repeated)]);
  }
  if (points.length < 2)
    throw new DataError(
      `a table needs at least two rows with different ${what}s, but the file has ${points.length}.`,
    );
  return points;
}

/** Where the values are in order, or another column holds dates, sorting would make a table of the wrong column. */
export function refuseSwapped(records: Records, columns: Columns, { layout, options }: Source): void {
  const { values } = records;
  if (records.isDated || isMonotonic(records.arguments)) return;
  const [argument, value] = [columns.argument + 1, columns.value + 1];
  const dated = layout.kinds.findIndex((_, column) =>
    /date|instant|year/.test(roleOf(layout, column, options.dates) ?? ""),
  );
  if (dated >= 0)
    throw new DataError(
      `column ${argument} is out of order, but ${describeColumn(layout, dated)} holds dates. Choose the argument's and the value's in "columns".`,
    );
  if (values.length < FEWEST_TO_JUDGE || !isMonotonic(values) || stepsOf(values).includes(0)) return;
  throw new DataError(
    `column ${argument} is out of order, but column ${value} is in order, and may be the argument.`,
    [{ columns: [value, argument] }, { sort: true }],
  );
}

/** One value for the records in `group`, which share their argument. */
function combine(values: number[], group: number[], rule: ReadOptions["repeated"]): number {
  if (rule === "mean") return group.reduce((mean, at) => mean + values[at] / group.length, 0);
  return values[group[rule === "first" ? 0 : group.length - 1]];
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
