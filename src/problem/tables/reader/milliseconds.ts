/** Fast loggers write the time to the second, and its milliseconds in the next column. */
import { cellsOf, columnNames, type Layout } from "./layout.ts";

const NAME = /^(?:msecs?|milli(?:s|se[ck]\w*))$/i;
/** 13:05:30 or 130530. */
const TO_THE_SECOND = /:\d\d:\d\d$|\d{6}$/;

/** Whether `column` holds the milliseconds of `times`, the sample's times to its left. */
export function holdsMilliseconds(layout: Layout, column: number, times: string[]): boolean {
  const { [column - 1]: before, [column]: name = "" } = columnNames(layout);
  // "ms" may as well be a duration, unless it follows the seconds or tells the rows apart.
  const isPartOfTime = /^(?:ss?|sec\w*)$/i.test(before) || new Set(times).size < times.length;
  return (
    (NAME.test(name) || (/^ms$/i.test(name) && isPartOfTime)) &&
    TO_THE_SECOND.test(times[0]) &&
    cellsOf(layout, column).every((cell) => /^\d{1,3}$/.test(cell))
  );
}

/** A faulty cell makes the time unreadable, so that its row is named. */
export function withMilliseconds(time: string, cell = ""): string {
  return TO_THE_SECOND.test(time) ? `${time}.${/^\d{1,3}$/.test(cell) ? cell.padStart(3, "0") : "?"}` : time;
}
