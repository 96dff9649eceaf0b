/** Loggers and weather services write a number such as -999 where nothing was measured. */
import type { ReadOptions } from "../schema.ts";
import type { Records } from "./body.ts";
import { DataError } from "./fault.ts";

const MARKS = new Set(
  [999, 999.9, 999.99, 6999, 7999, 9999, 9999.9, 99_999, 999_999].flatMap((mark) => [mark, -mark]),
);
/** A mark is this many times as large as any value that is none. A series that merely passes 999 keeps it. */
const STANDS_OUT = 2;

/** The records without those that hold such a mark, under `missing: "skip"`. Unless told, it asks. */
export function withoutGapMarks(records: Records, label: string, { missing }: ReadOptions): Records {
  const { values, rows } = records;
  const largest = values.reduce(
    (most, value) => (MARKS.has(value) ? most : Math.max(most, Math.abs(value))),
    0,
  );
  const isPositive = values.every((value) => value >= 0 || MARKS.has(value));
  // Below a series with no negative value, such as a pressure or the sun's power, any mark stands out.
  const isGap = (value: number): boolean =>
    MARKS.has(value) && largest > 0 && (Math.abs(value) > STANDS_OUT * largest || (isPositive && value < 0));
  const first = values.findIndex(isGap);
  if (first < 0 || missing === "keep") return records;
  if (missing !== "skip") {
    throw new DataError(
      `row ${rows[first]}: ${values[first]} in ${label} lies far from the other values, and may mark a missing one.`,
      [{ missing: "skip" }, { missing: "keep" }],
    );
  }
  const kept = (list: number[]): number[] => list.filter((_, at) => !isGap(values[at]));
  const measured = kept(values);
  return {
    ...records,
    arguments: kept(records.arguments),
    values: measured,
    rows: kept(rows),
    skipped: records.skipped + values.length - measured.length,
  };
}
