/** Reads a file's rows of data. None is left out in silence, unless it plainly holds no data. */
import { quote } from "../../../formula/spelling.ts";
import { LIMITS } from "../../limits.ts";
import { tooManyPoints } from "../points.ts";
import { DATE_ORDERS, DECIMAL_MARKS } from "../schema.ts";
import { settleArguments } from "./arguments.ts";
import type { Columns } from "./columns.ts";
import { readClock, readDate } from "./dates.ts";
import { DataError } from "./fault.ts";
import { columnNames, describeColumn, kindOf, type Layout, mayBeHeader, type Source } from "./layout.ts";
import { isMissing, isUnmeasured, readNumber } from "./numbers.ts";
import { Readings, settleNumbers } from "./readings.ts";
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

export function readRecords(text: string, source: Source, columns: Columns): Records {
  const { layout, options, warn } = source;
  const firstRow = layout.sample[0].number;
  refuseLongFile(text, firstRow);
  const { kind } = columns;
  const isDated = kind !== "number";
  const conventions = isDated ? DATE_ORDERS : DECIMAL_MARKS;
  const given = new Readings(describeColumn(layout, columns.argument), conventions.length);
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
  const valueName = columnNames(layout)[columns.value];
  const isByName = typeof options.columns?.[1] === "string";
  const ownHeaders = new Set(layout.headers.map((header) => header.join()));
  /** Words are a footer, unless data follow them. */
  let footer: DataError | undefined;
  /** The header of another table, while the rows are its own. */
  let otherHeader: string[] | undefined;
  /** Rows of other tables that might as well belong to this one. */
  const strays: Row[] = [];
  let [previous, isAfterBreak] = [0, false];

  eachRow(text, layout.separator, (row) => {
    const { number, cells, isBroken } = row;
    if (isBroken) throw new DataError(`row ${number}: a double quote is not closed. Close it, or remove it.`);
    isAfterBreak ||= number > previous + 1;
    previous = number;
    if (isComment(row)) return;
    const argument = columns.argumentIn(cells);
    const value = cells[columns.value] ?? "";
    const asArgument = readArgument(argument);
    const asValue = readNumber(value);
    const hasArgument = asArgument.some(Number.isFinite);
    const hasValue = asValue.some(Number.isFinite);

    if (number === firstRow || (!hasArgument && ownHeaders.has(cells.join()))) {
      // A logger that starts again repeats its preamble and its header.
      [footer, otherHeader] = [undefined, undefined];
      if (number !== firstRow) return;
    } else if (!hasArgument && (isAfterBreak || number < firstRow) && mayBeHeader(row)) otherHeader = cells;
    if (otherHeader || number < firstRow) {
      if (hasArgument && hasValue && (!isByName || otherHeader?.includes(valueName))) strays.push(row);
      return;
    }

    if (!hasArgument) {
      if (argument === "" && value === "") return;
      const first = cells.find(Boolean) as string;
      const isApart = isAfterBreak || footer !== undefined;
      const isWords = !isMissing(argument) && isProse(cells, cells[columns.argument] ?? "", value, isApart);
      if (isWords || SUMMARY.test(first)) {
        footer ??= unreadable(number, argument, given, isDated);
        return;
      }
    }
    if (footer) throw footer;
    isAfterBreak = false;
    if (cells.length > widest && cells.slice(widest).some((cell) => kindOf(cell) === "number"))
      throw tooWide(row, widest);
    if (!hasArgument && !isMissing(argument)) throw unreadable(number, argument, given, isDated);
    if (!hasValue && !isUnmeasured(value)) throw unreadable(number, value, measured, false);
    if (!hasArgument || !hasValue) {
      if (options.missing !== "skip")
        throw hasArgument ? missing(number, value, measured) : missing(number, argument, given);
      skipped++;
    }
    if (!hasArgument) return;
    if (hasValue) measured.add(asValue, number, value);
    else unmeasured.add(rows.length);
    given.add(asArgument, number, argument);
    if (rows.push(number) > LIMITS.tablePoints) throw new DataError(tooManyPoints("rows"));
  });

  // One row of another width above the data is the station's place, or the like.
  const [stray] = strays;
  if (strays.length > 1 || (stray && (stray.number > firstRow || stray.cells.length === layout.width)))
    warn(
      `row ${stray.number} starts another table, which is left out. A table is chosen by its names in "columns".`,
    );

  const all = settleArguments({ ...source, columns, readings: given, rows });
  const kept = (list: number[]): number[] =>
    unmeasured.size === 0 ? list : list.filter((_, at) => !unmeasured.has(at));
  return {
    arguments: kept(all),
    values: settleNumbers(measured, source),
    rows: kept(rows),
    skipped,
    isDated: isDated || options.dates === "serial" || options.dates === "unix",
  };
}

/** Whether a row is words, and no faulty row of data. One that stands apart may hold numbers, as a legend does. */
function isProse(cells: string[], argument: string, value: string, isApart: boolean): boolean {
  if (cells.some((cell) => kindOf(cell) !== "text")) return isApart && /^\p{L}\D*\d?\D*$/u.test(argument);
  const startsWithWord = !/^[-+]?\d/.test(argument) && (isApart || !/^[-+]?\d/.test(value));
  return startsWithWord || !/\d/.test(argument + value);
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
