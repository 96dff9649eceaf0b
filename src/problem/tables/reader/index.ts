import * as v from "valibot";
import { conform } from "../../spec-tidy.ts";
import type { FileContent } from "../../unicode.ts";
import { READ_FIELDS, type ReadOptions } from "../schema.ts";
import { readRecords } from "./body.ts";
import { chooseColumns, columnNames, describeColumn } from "./columns.ts";
import { withoutGapMarks } from "./gap-marks.ts";
import { findLayout } from "./layout.ts";
import { orderedPoints, refuseSwapped } from "./order.ts";
import { dataText } from "./text.ts";

export { DataError } from "./fault.ts";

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
}

/**
 * Reads two columns of a CSV file, or of any text like one. Throws an InputError that names the row
 * and, where the file can be read in more ways than one, the option that settles it.
 */
export function readTable(content: FileContent, options: ReadOptions = {}): TableData {
  conform(v.object(READ_FIELDS), options, "");
  const text = dataText(content, options);
  const layout = findLayout(text);
  const columns = chooseColumns(layout, options);
  const label = describeColumn(layout, columns.value);
  const records = withoutGapMarks(readRecords(text, layout, columns, options), label, options);
  if (!options.columns && !options.sort) refuseSwapped(records, columns);
  const names = columnNames(layout);
  const { isDated, skipped } = records;
  return {
    points: orderedPoints(records, options),
    columns: [columns.argument + 1, columns.value + 1],
    names: [names[columns.argument], names[columns.value]],
    isDated,
    skipped,
  };
}

/** The names of a data file's columns, each empty if it has none. */
export function readColumnNames(content: FileContent, options: ReadOptions = {}): string[] {
  return columnNames(findLayout(dataText(content, options)));
}
