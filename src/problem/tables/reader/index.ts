import * as v from "valibot";
import { conform } from "../../spec-tidy.ts";
import type { FileContent } from "../../unicode.ts";
import { READ_FIELDS, type ReadOptions } from "../schema.ts";
import { readRecords } from "./body.ts";
import { chooseColumns } from "./columns.ts";
import { DataError, type Warn } from "./fault.ts";
import { withoutGapMarks } from "./gap-marks.ts";
import { columnNames, describeColumn, findLayout } from "./layout.ts";
import { orderedPoints, refuseSwapped } from "./order.ts";
import { dataText } from "./text.ts";

export { DataError };

/** What a data file holds. */
export interface TableData {
  /** For a spec's table: [argument, value] pairs, with increasing arguments. */
  points: number[][];
  /** The argument's column and the value's, counted from 1. */
  columns: [number, number];
  /** Their names in the header; empty without one. */
  names: [string, string];
  /** Whether the arguments were dates or times, and are now seconds from the earliest. */
  isDated: boolean;
  /** The rows left out under `missing: "skip"`. */
  skipped: number;
  /** Present where the points may not be what was meant. Each says how to settle its doubt. */
  warnings?: string[];
}

/**
 * Reads two columns of a CSV file, or of any text like one. Throws an InputError that names the row
 * and, where the file can be read in more ways than one, the option that settles it.
 */
export function readTable(content: FileContent, options: ReadOptions = {}): TableData {
  const { data, doubts } = readWithDoubts(content, options);
  return doubts.length === 0 ? data : { ...data, warnings: doubts.map(({ message }) => message) };
}

/** As `readTable`, with each warning's settlements apart from its words. */
export function readWithDoubts(
  content: FileContent,
  options: ReadOptions,
): { data: TableData; doubts: DataError[] } {
  conform(v.object(READ_FIELDS), options, "");
  const doubts: DataError[] = [];
  const warn: Warn = (fault, settlements) => doubts.push(new DataError(fault, settlements));
  const text = dataText(content, options);
  const layout = findLayout(text, options);
  const source = { layout, options, warn };
  const columns = chooseColumns(source);
  const label = describeColumn(layout, columns.value);
  const records = withoutGapMarks(readRecords(text, source, columns), label, source);
  if (!options.columns && !options.sort) refuseSwapped(records, columns, source);
  const points = orderedPoints(records, source);
  if (options.repeated && columns.isSpread && points.length === records.values.length)
    warn('the time is read from several columns, by which no two rows repeat. Leave "repeated" out.');
  const names = columnNames(layout);
  const { isDated, skipped } = records;
  const data: TableData = {
    points,
    columns: [columns.argument + 1, columns.value + 1],
    names: [names[columns.argument], names[columns.value]],
    isDated,
    skipped,
  };
  return { data, doubts };
}

/** The names of a data file's columns, each empty if it has none. */
export function readColumnNames(content: FileContent, options: ReadOptions = {}): string[] {
  return columnNames(findLayout(dataText(content, options), options));
}
