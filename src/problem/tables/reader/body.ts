/** Reads a file's rows of data. None is left out in silence, unless it plainly holds no data. */
import { quote } from "../../../formula/spelling.ts";
import { LIMITS } from "../../limits.ts";
import { tooManyPoints } from "../points.ts";
import { DATE_ORDERS, DECIMAL_MARKS, type ReadOptions } from "../schema.ts";
import { type Columns, columnNames, describeColumn } from "./columns.ts";
import { readClock, readDate } from "./dates.ts";
import { DataError } from "./fault.ts";
import { kindOf, type Layout } from "./layout.ts";
import { isMissing, readNumber } from "./numbers.ts";
import { acrossMidnights, Readings, settleDates, settleNumbers, settleSerialDays } from "./readings.ts";
import { eachRow, isComment, type Row } from "./rows.ts";

/** In the file's order. */
export interface Records {
  arguments: number[];
  values: number[];
  rows: number[];
  /** The rows that lack a value, and were left out as asked. */
  skipped: number;
  /** Whether the arguments are seconds, counted from the earliest date or time. */
  isDated: boolean;
}

const SUMMARY =
  /^(?:(?:grand |sub)?total|sum|mean|average|avg|min|max|count|std|gesamt|mittel|moyenne|somme|合計|合计|итого)/i;

export function readRecords(text: string, layout: Layout, columns: Columns, options: ReadOptions): Records {
  const firstRow = layout.sample[0].number;
  refuseLongFile(text, firstRow);
  const { kind } = columns;
  const isDated = kind !== "number";
  const given = new Readings(
    describeColumn(layout, columns.argument),
    (isDated ? DATE_ORDERS : DECIMAL_MARKS).length,
  );
  const measured = new Readings(describeColumn(layout, columns.value), DECIMAL_MARKS.length);
  const readArgument = {
    number: readNumber,
    text: readNumber,
    date: readDate,
    clock: (cell: string) => DATE_ORDERS.map(() => readClock(cell)),
  }[kind];
  const widest = widestRow(layout);
  const rows: number[] = [];
  /** Places among the arguments. They stay there at first, since time counts from the first row. */
  const unmeasured = new Set<number>();
  let skipped = 0;
  /** Words are a footer, unless data follow them. */
  let footer: DataError | undefined;

  eachRow(text, layout.separator, (row) => {
    const { number, cells, isBroken } = row;
    if (isBroken) throw new DataError(`row ${number}: a double quote is not closed. Close it, or remove it.`);
    if (number < firstRow || isComment(row)) return true;
    const argument = columns.argumentIn(cells);
    const value = cells[columns.value] ?? "";
    const asArgument = readArgument(argument);
    const asValue = readNumber(value);
    const hasArgument = asArgument.some(Number.isFinite);
    const hasValue = asValue.some(Number.isFinite);

    if (!hasArgument) {
      if (
        (argument === "" && value === "") ||
        layout.headers.some((header) => header.join() === cells.join())
      )
        return true;
      const isWords =
        !isMissing(argument) &&
        cells.every((cell) => kindOf(cell) === "text") &&
        !/\d/.test(argument + value);
      if (isWords || SUMMARY.test(cells.find(Boolean) as string)) {
        footer ??= unreadable(number, argument, given, isDated);
        return true;
      }
    }
    if (footer) throw footer;
    if (cells.length > widest && cells.slice(widest).some((cell) => kindOf(cell) === "number"))
      throw tooWide(row, widest);
    if (!hasArgument && !isMissing(argument)) throw unreadable(number, argument, given, isDated);
    if (!hasValue && !isMissing(value)) throw unreadable(number, value, measured, false);
    if (!hasArgument || !hasValue) {
      if (options.missing !== "skip")
        throw hasArgument ? missing(number, value, measured) : missing(number, argument, given);
      skipped++;
    }
    if (!hasArgument) return true;
    if (hasValue) measured.add(asValue, number, value);
    else unmeasured.add(rows.length);
    given.add(asArgument, number, argument);
    if (rows.push(number) > LIMITS.tablePoints) throw new DataError(tooManyPoints("rows"));
    return true;
  });

  const name = columnNames(layout)[columns.argument];
  let all = isDated
    ? settleDates(given, options)
    : settleSerialDays(settleNumbers(given, layout, options), name, firstRow, options);
  if (kind === "clock" && !options.sort) all = acrossMidnights(all);
  const kept = (list: number[]): number[] =>
    unmeasured.size === 0 ? list : list.filter((_, at) => !unmeasured.has(at));
  const values = settleNumbers(measured, layout, options);
  return {
    arguments: kept(all),
    values,
    rows: kept(rows),
    skipped,
    isDated: isDated || options.dates === "serial",
  };
}

/** Counts the lines with a digit, which is much quicker than to read them. */
function refuseLongFile(text: string, firstRow: number): void {
  const digit = /[^\n\d#]*\d/y;
  let rows = 0;
  for (let line = 1, start = 0; line === 1 || start > 0; line++, start = text.indexOf("\n", start) + 1) {
    digit.lastIndex = start;
    if (line >= firstRow && digit.test(text) && ++rows > LIMITS.tablePoints)
      throw new DataError(tooManyPoints("rows"));
  }
}

/** Between commas, a row with too many numbers has had one cut in two. */
function widestRow({ separator, headers, sample, width }: Layout): number {
  if (separator !== ",") return Number.POSITIVE_INFINITY;
  const named = Math.max(0, ...headers.map(({ length }) => length));
  const mayAllBeCut = named > 0 && sample.every(({ cells }) => !cells.some((cell) => /\d\.\d/.test(cell)));
  return mayAllBeCut ? named : Math.max(named, width);
}

function tooWide({ number, cells }: Row, widest: number): DataError {
  return new DataError(
    `row ${number} has ${cells.length} cells where ${widest} are expected, as if a comma in a number had split it. Put such numbers in double quotes, or separate the cells with semicolons.`,
  );
}

function unreadable(row: number, cell: string, column: Readings, isDated: boolean): DataError {
  const wanted = isDated ? "a date such as 2024-01-31 13:00" : "a finite number";
  return new DataError(
    `${column.place({ row, cell })} is not ${wanted}. Correct it, or start the row with # to leave it out.`,
  );
}

function missing(row: number, cell: string, column: Readings): DataError {
  const shown = cell === "" ? "" : ` (${quote(cell)})`;
  return new DataError(`row ${row}: the value in ${column.label} is missing${shown}.`, [{ missing: "skip" }]);
}
