/** Loggers and weather services write a number such as -999 where nothing was measured. */
import type { ReadOptions } from "../schema.ts";
import type { Records } from "./body.ts";
import { DataError } from "./fault.ts";
import type { Source } from "./layout.ts";
import { extremes, stepsOf } from "./steps.ts";

/** These are seldom anything else, whatever their sign. */
const USUAL_MARKS = new Set([999, 999.9, 999.99, 6999, 7999, 9999, 9999.9, 99_999, 999_999]);
/** The digits of the others, wherever the point stands: runs of one digit, and the ends of integers' ranges. */
const MARK_DIGITS = /^(?:9{2,}0*|99925|[67]999|7{4,}|8{3,}|3276[678]|6553[45]|214748364[78])$/;
/** Of rain gauges, and of a thermometer that has come loose from its bus. */
const SMALL_MARKS = new Set([-9.99, -127]);
/** What formats and instruments fill in near the end of a float's range, such as 9.9e37. */
const HUGE = 1e30;
/** A mark is this many times as large as any value that is none. A series that merely passes 999 keeps it. */
const STANDS_OUT = 2;

function looksLikeMark(value: number): boolean {
  const size = Math.abs(value);
  return (
    size >= HUGE || SMALL_MARKS.has(value) || (size >= 88 && MARK_DIGITS.test(String(size).replace(".", "")))
  );
}

/** The records without those that hold such a mark, under `missing: "skip"`. Unless told, it asks or warns. */
export function withoutGapMarks(records: Records, label: string, { options, warn }: Source): Records {
  const { missing } = options;
  const { values, rows } = records;
  // A mark lies beyond all measured values, so an extreme shows whether there may be any.
  if (missing === "keep" || values.length === 0 || !extremes(values).some(looksLikeMark)) return records;
  if (values.every((value) => value === values[0])) {
    warn(`${label} holds only ${values[0]}, which may mark missing values.`, [{ missing: "keep" }]);
    return records;
  }
  const isGap = gapTest(values);
  const first = values.findIndex(isGap);
  if (first < 0) return records;
  if (missing !== "skip") {
    const fault = (at: number): string =>
      `row ${rows[at]}: ${values[at]} in ${label} lies far from the other values, and may mark a missing one.`;
    const settlements: ReadOptions[] = [{ missing: "skip" }, { missing: "keep" }];
    // A peak of 99.9, or a pulse of 999 among zeros, may well be meant.
    const isPulse = new Set(values).size <= 2 && values.includes(0);
    const sure = values.findIndex(
      (value) => isGap(value) && (value < -10 || (USUAL_MARKS.has(value) && !isPulse)),
    );
    if (sure >= 0) throw new DataError(fault(sure), settlements);
    warn(fault(first), settlements);
    return records;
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

/** Whether a value is a mark that the series as a whole does not lead up to. */
function gapTest(values: number[]): (value: number) => boolean {
  const measured = values.filter((value) => !looksLikeMark(value));
  if (measured.length === 0) return () => false;
  const [least, most] = extremes(measured);
  const [, longestStep] = extremes([0, ...stepsOf(measured).map(Math.abs)]);
  const largest = Math.max(-least, most);
  // A series may rise or fall steeply to a last value, but not to come straight back.
  const inner = new Set(values.slice(1, -1).filter(looksLikeMark));
  return (value) => {
    if (!looksLikeMark(value)) return false;
    const size = Math.abs(value);
    if (size >= HUGE) return size > 1e12 * largest;
    // Below a series with no negative value, such as a pressure or the sun's power, any mark stands out.
    if (value < -10 && least >= 0) return true;
    const standsOut = size > STANDS_OUT * largest;
    if (USUAL_MARKS.has(size)) return standsOut;
    const isLeap = Math.max(least - value, value - most) > STANDS_OUT * longestStep;
    if (value > 0) return standsOut && isLeap && (inner.has(value) || !Number.isInteger(value));
    // Two of these three signs make a negative mark.
    return Number(standsOut) + Number(isLeap) + Number(inner.has(value)) >= 2 && (value < -10 || least >= 0);
  };
}
