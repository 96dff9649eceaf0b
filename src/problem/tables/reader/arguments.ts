/** From a column's readings to a table's arguments: numbers as they stand, and times as seconds from the earliest. */
import { DATE_ORDERS, type ReadOptions } from "../schema.ts";
import { DATE_NAME, hasUnit } from "./column-roles.ts";
import type { Columns } from "./columns.ts";
import { isDigitDate } from "./date-columns.ts";
import { hasZone, isYearless, SECONDS_A_DAY } from "./dates.ts";
import { DataError } from "./fault.ts";
import { cellsOf, columnNames, describeColumn, type Source } from "./layout.ts";
import { checkClockChanges, fromLocalTimes } from "./local-time.ts";
import { type Readings, settleNumbers } from "./readings.ts";
import { extremes, stepsOf } from "./steps.ts";
import { checkLeapDay, inOneYear } from "./typical-year.ts";

/** The argument's cells, with the rows that they stand in. */
interface ArgumentColumn extends Source {
  readings: Readings;
  rows: number[];
  columns: Columns;
}

/** The day numbers that spreadsheets give to the years 1990 to 2050. */
const SERIAL_DAYS = { from: 32_874, to: 55_153 };
/** The seconds from 1970 to those years. */
const UNIX_SECONDS = { from: 631_152_000, to: 2_556_144_000 };

/** How a header spells each of `DATE_ORDERS`. */
const ORDER_HINTS = [/\b(?:dd|jj|tt)\W?mm/i, /(?<![yaj]\W?)mm\W?dd/i, /yy\W?mm/i];

export function settleArguments(column: ArgumentColumn): number[] {
  const { readings, rows, layout, columns, options, warn } = column;
  if (columns.kind === "number") return settleCounts(column);
  const written = settleDateOrder(column);
  if (columns.kind === "clock") return fromEarliest(options.sort ? written : acrossMidnights(written));

  const times = inOneYear(written, options.sort === true);
  if (times !== written && times.length === 2 && !isYearless(written[0]))
    warn(
      `row ${rows[1]}: its year is ignored, as in a typical year. If the years are real, add a row between.`,
    );
  const isZoned = hasZone(columns.argumentIn(layout.sample[0].cells));
  if (times !== written || isZoned || isYearless(written[0])) return fromEarliest(times);
  checkLeapDay(times, rows, warn);
  if (options.timeZone !== undefined) return fromEarliest(fromLocalTimes(times, rows, options.timeZone));
  if (!/(?<![a-z])(?:utc|gmt|lst)(?![a-z])/i.test(readings.label))
    checkClockChanges(times, rows, Boolean(options.sort || options.repeated), warn);
  return fromEarliest(times);
}

/** The column's dates under the one order of day and month that its cells, its header or the options allow. */
function settleDateOrder({ readings, layout, columns, options, warn }: ArgumentColumn): number[] {
  const { doubt, series } = readings;
  const stated = (DATE_ORDERS as readonly unknown[]).indexOf(options.dates);
  const fitting = readings.fitting(stated, "order of day and month");
  if (!doubt || fitting.length === 1) return series[fitting[0]];
  const [first, ...others] = fitting.map((order) => fromEarliest(series[order]));
  if (others.every((other) => other.every((seconds, at) => seconds === first[at]))) return series[fitting[0]];

  const names = layout.headers.map((header) => header[columns.argument] ?? "");
  const hinted = fitting.filter((order) => names.some((name) => ORDER_HINTS[order].test(name)));
  if (hinted.length === 1) return series[hinted[0]];

  const fault = `${readings.place(doubt)} does not show which part is the day and which the month, nor does any other row.`;
  const settlements = fitting.map((order) => ({ dates: DATE_ORDERS[order] }));
  // Under the wrong order, a series of hours leaps by a month at each midnight.
  const unbroken = fitting.filter((order) =>
    stepsOf(inOneYear(series[order], false)).every((step) => Math.abs(step) <= SECONDS_A_DAY / 2),
  );
  if (unbroken.length !== 1) throw new DataError(fault, settlements);
  const dates = DATE_ORDERS[unbroken[0]];
  warn(`${fault} It is read ${dates}, which leaves no gap at midnight.`, [{ dates }]);
  return series[unbroken[0]];
}

/** Times of day that start again at midnight. */
function acrossMidnights(seconds: number[]): number[] {
  const isFalling = seconds.every((time, at) => at === 0 || time <= seconds[at - 1]);
  if (isFalling || seconds.some((time) => time > SECONDS_A_DAY)) return seconds;
  let days = 0;
  return seconds.map((time, at) => {
    // A smaller step back is a fault, or the end of summer time.
    if (seconds[at - 1] - time > SECONDS_A_DAY / 2) days++;
    return time + days * SECONDS_A_DAY;
  });
}

/** An argument that is a number, which may be a date all the same: a count of days or of seconds, or its digits. */
function settleCounts(column: ArgumentColumn): number[] {
  const { readings, rows, layout, columns, options, warn } = column;
  const numbers = settleNumbers(readings, column);
  const { dates } = options;
  if (dates === "serial") {
    const seconds = numbers.map((days) => days * SECONDS_A_DAY);
    // Ten decimals of a day are good to a millisecond.
    return fromEarliest(seconds, 1e3);
  }
  const liesIn = ({ from, to }: typeof UNIX_SECONDS, unit = 1): boolean =>
    numbers.length > 0 && numbers.every((count) => count >= from * unit && count <= to * unit);
  const perSecond = [1, 1e3, 1e6, 1e9].find((unit) => liesIn(UNIX_SECONDS, unit));
  if (dates === "unix") return fromEarliest(numbers.map((count) => count / (perSecond ?? 1)));
  if (dates === "none") return numbers;

  const name = columnNames(layout)[columns.argument];
  const first = `row ${rows[0]}: ${numbers[0]} in ${describeColumn(layout, columns.argument)}`;
  const either = (dates: ReadOptions["dates"]): ReadOptions[] => [{ dates }, { dates: "none" }];
  if (DATE_NAME.test(name) && !hasUnit(name) && liesIn(SERIAL_DAYS)) {
    const fault = `${first} may be a date that a spreadsheet saved as its serial number of days.`;
    throw new DataError(fault, either("serial"));
  }
  const cells = cellsOf(layout, columns.argument);
  if (isDigitDate(cells) && !hasUnit(name) && (cells[0].length > 6 || name !== ""))
    warn(`${first} is read as a number, but may be a date.`, either("year-first"));
  else if (perSecond && (DATE_NAME.test(name) || /unix|epoch|utc|sec|^(?:t|ts|dt|ms|)(?:\W|$)/i.test(name)))
    warn(`${first} is read as a number, but may be a Unix time, counted from 1970.`, either("unix"));
  return numbers;
}

/** Rounded to one of so many parts of a second, since a count from 1970 leaves noise in a fraction. */
function fromEarliest(seconds: number[], parts = 1e6): number[] {
  const [earliest] = extremes(seconds);
  return seconds.map((time) => Math.round((time - earliest) * parts) / parts);
}
