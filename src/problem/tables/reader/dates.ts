import { plainDigits } from "./numbers.ts";

/** A cell as seconds since 1970, under each of `DATE_ORDERS`: NaN where it is no date. */
export type DateReadings = [dayFirst: number, monthFirst: number, yearFirst: number];

export const SECONDS_A_DAY = 86_400;

/** The first letters of each month's names in English, German, French, Spanish, Italian, Dutch and Portuguese. */
const MONTHS =
  "jan|jän|ene|gen feb|fév|fev mar|mär|mrz|mrt|maa apr|avr|abr may|mai|mag|mei jun|juin|giu jul|juil|lug aug|aoû|ago sep|set oct|okt|ott|out nov dec|dez|déc|dic"
    .split(" ")
    .map((names) => new RegExp(`^(?:${names})`, "i"));

const CLOCK =
  /^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?$/i;
const DATE =
  /^(?:\p{L}{2,9}\.?,?\s+(?=\S+[\s./-]+\S+?[\s,./-]+\d{4}))??(\d{1,4}|\p{L}{3,9})([-/.\s年]\s?)(\d\d?|\p{L}{3,9})(?:\.?[-/.\s月]|,)\s?(\d{4}|\d\d?)[日.]?(?:(?:[T_]|,?\s+)(\d.*))?$/u;
/** 20240131T1300, and 20240131:1300. */
const COMPACT = /^(\d{4})(\d\d)(\d\d)[T:](\d\d)(\d\d)(\d\d)?(Z?)$/;
const LONGEST_DATE = 60;

/** A time of day or a duration, such as 13:05, 1:05:30 PM or 36:00:00, in seconds; NaN if it is none. */
export function readClock(cell: string): number {
  const [, hours, minutes, seconds = "0", half, sign, zoneHours = 0, zoneMinutes = 0] =
    CLOCK.exec(cell) ?? [];
  if (hours === undefined || cell.length > LONGEST_DATE || (half && Number(hours) > 12)) return Number.NaN;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zone = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return 60 * (60 * hour + Number(minutes) - zone) + Number(seconds.replace(",", "."));
}

/** A time without a zone is taken as UTC, so that the result does not depend on where it is read. */
export function readDate(cell: string): DateReadings {
  const [, a, mark, b, c, clock] =
    (cell.length <= LONGEST_DATE && (DATE.exec(cell) ?? DATE.exec(spelledOut(cell)))) || [];
  if (a === undefined) return [Number.NaN, Number.NaN, Number.NaN];
  const time = clock === undefined ? 0 : readClock(plainDigits(clock));
  const at = (year: string, month: string, day: string): number => midnight(year, month, day) + time;
  const everyOrder = (seconds: number): DateReadings => [seconds, seconds, seconds];
  if (/^\d{4}$/.test(a)) return everyOrder(at(a, b, c));
  if (/^\D/.test(a)) return everyOrder(at(c, a, b));
  if (/^\D/.test(b)) return everyOrder(at(c, b, a));
  // Where dots are written, the day comes first.
  const isDotted = mark.startsWith(".");
  return [
    at(c, b, a),
    isDotted ? Number.NaN : at(c, a, b),
    isDotted || c.length > 2 ? Number.NaN : at(a, b, c),
  ];
}

/** The rarer forms, in one that `DATE` takes. A month stands for its first day. */
function spelledOut(cell: string): string {
  return plainDigits(cell)
    .replace(COMPACT, "$1-$2-$3T$4:$5:$6$7")
    .replace(/:(Z?)$/, "$1")
    .replace(/^\d{4}([-/])\d\d$/, (month, mark) => `${month}${mark}01`);
}

/** Two digits name a year from 1969 to 2068, as in POSIX. */
function midnight(yearText: string, monthText: string, dayText: string): number {
  if (yearText.length !== 2 && yearText.length !== 4) return Number.NaN;
  const written = Number(yearText);
  const year = yearText.length === 4 ? written : written + (written < 69 ? 2000 : 1900);
  const month = /^\d/.test(monthText)
    ? Number(monthText) - 1
    : MONTHS.findIndex((name) => name.test(monthText));
  const start = Date.UTC(year, month, Number(dayText));
  const exists = month >= 0 && month < 12 && Number(dayText) >= 1 && start < Date.UTC(year, month + 1, 1);
  return exists ? start / 1000 : Number.NaN;
}
