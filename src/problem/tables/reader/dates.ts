import { plainDigits } from "./numbers.ts";

/** A cell as seconds since 1970, under each of `DATE_ORDERS`: NaN where it is no date. */
export type DateReadings = [dayFirst: number, monthFirst: number, yearFirst: number];

export const SECONDS_AN_HOUR = 3600;
export const SECONDS_A_DAY = 86_400;

/** The first letters of each month's names in English, German, French, Spanish, Italian, Dutch and Portuguese. */
const MONTHS =
  "jan|jän|ene|gen feb|fév|fev mar|mär|mrz|mrt|maa apr|avr|abr may|mai|mag|mei jun|juin|giu jul|juil|lug aug|aoû|ago sep|set oct|okt|ott|out nov dec|dez|déc|dic"
    .split(" ")
    .map((names) => new RegExp(`^(?:${names})`, "i"));

/** The hours by which a zone is ahead of UTC. Where a name has two meanings, its summer time differs alike. */
const ZONES: Record<string, number> = Object.fromEntries(
  Object.entries({
    "Z UT UTC GMT WET": 0,
    "BST IST WEST CET MEZ WAT": 1,
    "CEST MESZ EET SAST": 2,
    "EEST MSK EAT": 3,
    "AWST HKT SGT": 8,
    "JST KST": 9,
    ACST: 9.5,
    AEST: 10,
    ACDT: 10.5,
    AEDT: 11,
    NZST: 12,
    NZDT: 13,
    NDT: -2.5,
    "ADT BRT": -3,
    NST: -3.5,
    "AST EDT": -4,
    "EST CDT": -5,
    "CST MDT": -6,
    "MST PDT": -7,
    "PST AKDT": -8,
    AKST: -9,
    HST: -10,
  }).flatMap(([names, hours]) => names.split(" ").map((name) => [name, hours])),
);
const ZONE = `(${Object.keys(ZONES).join("|")})?\\s*(?:([-+])(\\d\\d?):?(\\d\\d)?)?`;
const ONLY_ZONE = new RegExp(`^(?:[AP]M|(?=[A-Z]{3}|[-+]\\d\\d:)${ZONE})$`);
const CLOCK = new RegExp(
  `^(\\d+):([0-5]\\d)(?::([0-5]\\d(?:[.,]\\d+)?))?\\s*(?:([ap])\\.? ?m\\.?|uhr|h)?\\s*${ZONE}(?:(?<=[-+][\\d:]+) ?(?:\\[.*\\]|\\(.*\\)|[A-Z]{3,4}))?$`,
  "i",
);
const DATE =
  /^(?:\p{L}{2,9}\.?,?\s+(?=\S+[\s./-]+\S+?[\s,./-]+\d{4}))??(\d{1,4}|\p{L}{3,9})([-/.\s年]\s?)(\d\d?|\p{L}{3,9})(?:\.?[-/.\s月]|,)\s?(\d{4}|\d\d?)[日.]?(?:(?:[T_]|,?\s+)(\d.*))?$/u;
const PLAIN_DATE = /^(\d{4})-(\d\d?)-(\d\d?)[T ](\d\d?):([0-5]\d)(?::([0-5]\d))?Z?$/;
const LONGEST_DATE = 80;

/** Stands for a year that a file leaves out. It is a leap year, so that every day exists. */
export const NO_YEAR = "0400";

/** The rarer forms of a date, each with its rewriting towards one that `DATE` takes. They apply in turn. */
const REWRITINGS: [RegExp, string][] = [
  // An interval stands for its start
  [/(\d:\d\d) (?:-|to|bis) \d.*/, "$1"],
  // 13:00 (CET), and 13:00:00:250 with its milliseconds
  [/\(([A-Z]{3,4})\)$/, "$1"],
  [/( \d\d?:\d\d:\d\d):(\d{3})$/, "$1.$2"],
  // 20240131T1300, 20240131:1300, 20240131 13:00 and 2024013113:00
  [/^(\d{4})(\d\d)(\d\d)(?:[T:_ -](?=\d\d:?\d\d)|(?=\d\d:\d\d))/, "$1-$2-$3 "],
  // 13:00 31.01.2024
  [/^(\d\d?:[\d:]+(?: ?[AP]M)?),? (.*\d)$/i, "$2 $1"],
  // Wed Jan 31 13:00:00 CET 2024
  [/^(?:\p{L}{3} )?(\p{L}{3}) +(\d\d?) (\d\d:.*) (\d{4})$/u, "$1 $2 $4 $3"],
  // 31JAN2024:13:00 and 31/Jan/2024:13:00
  [/^(\d\d)\/?(\p{L}{3})\/?(\d{4}|\d\d)(?::|\b)/u, "$1-$2-$3 "],
  // 2024-01 and Jan 2024: a month stands for its first day
  [/^(\d{4})([-/])(\d\d)$/, "$1-$3-01"],
  [/^(\p{L}{3,9})\.?[ -](\d{4})$/u, "$1 1 $2"],
  // After a whole date: 1300, 130000, 13.00, 13h00, 13-00-00, 13時00分 and 13
  [/^(\S{6,}?(?:T|[ _]+))(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(?=$|[ Z+-])/, "$1$2:$3:$4"],
  [/^(\S{6,}?(?:T|[ _]+))(\d\d?)[-.h時时](\d\d)(?:[-.m分](\d\d)?)?[s秒]?/, "$1$2:$3:$4"],
  [/^(\d{4}-\d\d-\d\d[T ]\d\d)(?=Z?$)|^(\S{6,}? *\d\d?)[h時时]$/, "$1$2:00"],
  [/(\d:\d\d):(?!\d)/, "$1"],
  [/日(?=\d)/, "日 "],
  // Without a year: 01/31 13:00, Jan 31 13:00, 01/31, 31.01. and 31-Jan
  [/^(\d\d?)([-/.])(\d\d?)\.?(?:T|\s+)(?=\d\d?:)/, `$1$2$3$2${NO_YEAR} `],
  [/^(\p{L}{3,9}[ -]+\d\d?|\d\d?\.?[ -]\p{L}{3,9})\.?,?\s+(?=\d\d?:)/u, `$1 ${NO_YEAR} `],
  [/^(\d\d)\/(\d\d)$/, `$1/$2/${NO_YEAR}`],
  [/^(\d\d?\.\d\d?\.|\d\d?[ -]\p{L}{3,9})$/u, `$1 ${NO_YEAR}`],
];

/** A year and the day of that year, as in 2024-031. */
const ORDINAL = /^(\d{4})-(\d{3})(?:[T ](\d.*))?$/;

/** A time of day or a duration, such as 13:05, 1:05:30 PM or 36:00:00, in seconds; NaN if it is none. */
export function readClock(cell: string): number {
  const [, hours, minutes, seconds = "0", half, name = "Z", sign, zoneHours = 0, zoneMinutes = 0] =
    CLOCK.exec(cell) ?? [];
  if (hours === undefined || cell.length > LONGEST_DATE || (half && Number(hours) > 12)) return Number.NaN;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zone = sign
    ? (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes))
    : 60 * ZONES[name.toUpperCase()];
  return 60 * (60 * hour + Number(minutes) - zone) + Number(seconds.replace(",", "."));
}

/** A time without a zone is taken as UTC, so that the result does not depend on where it is read. */
export function readDate(cell: string): DateReadings {
  if (cell.length > LONGEST_DATE) return everyOrder(Number.NaN);
  // Nearly every date of a long file takes this short cut.
  const plain = PLAIN_DATE.exec(cell);
  const time = plain ? 60 * (60 * Number(plain[4]) + Number(plain[5])) + Number(plain[6] ?? 0) : 0;
  const readings = plain ? everyOrder(midnight(plain[1], plain[2], plain[3]) + time) : readUsualDate(cell);
  if (readings.some(Number.isFinite) || !/\p{Nd}/u.test(cell)) return readings;
  const text = REWRITINGS.reduce((form, [from, to]) => form.replace(from, to), plainDigits(cell)).trim();
  const [, year, day, clock] = ORDINAL.exec(text) ?? [];
  if (year === undefined) return readUsualDate(text);
  // Days that are counted in no year are those of a common one, unless they run past its end.
  const start = midnight(year === NO_YEAR ? "2001" : year, "1", "1") + (Number(day) - 1) * SECONDS_A_DAY;
  const exists = Number(day) >= 1 && (year === NO_YEAR || start <= midnight(year, "12", "31"));
  return everyOrder(exists ? start + (clock === undefined ? 0 : readClock(clock)) : Number.NaN);
}

const everyOrder = (seconds: number): DateReadings => [seconds, seconds, seconds];

export function isYearless(seconds: number): boolean {
  return Math.abs(seconds - midnight(NO_YEAR, "7", "1")) < 200 * SECONDS_A_DAY;
}

export function hasTimeOfDay(date: string): boolean {
  return /[:時时]|\d[T_ ]\d\d?[.h]\d\d(?:$|\.\d\d$)|^\S{8,}[T_ ]\d\d/.test(date);
}

/** Whether a date says how far it is from UTC. */
export function hasZone(date: string): boolean {
  return /\d:\d\d.*(?:[-+]\d|Z$|[A-Z]{3}(?: \d{4})?$)|\dZ$|UTC$/.test(date);
}

/** Whether a cell may follow a time of day: a zone, or AM or PM. */
export function isZone(cell: string): boolean {
  return ONLY_ZONE.test(cell);
}

function readUsualDate(cell: string): DateReadings {
  const [, a, mark, b, c, clock] = DATE.exec(cell) ?? [];
  if (a === undefined) return everyOrder(Number.NaN);
  const time = clock === undefined ? 0 : readClock(plainDigits(clock));
  const at = (year: string, month: string, day: string): number => midnight(year, month, day) + time;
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

/** The month of this name, from 1; NaN if it is none. */
export function monthOf(name: string): number {
  return MONTHS.findIndex((start) => start.test(name)) + 1 || Number.NaN;
}

/** Two digits name a year from 1969 to 2068, as in POSIX. */
export function fullYear(short: number): number {
  return short + (short < 69 ? 2000 : 1900);
}

function midnight(yearText: string, monthText: string, dayText: string): number {
  if (yearText.length !== 2 && yearText.length !== 4) return Number.NaN;
  const year = yearText.length === 4 ? Number(yearText) : fullYear(Number(yearText));
  const month = (/^\d/.test(monthText) ? Number(monthText) : monthOf(monthText)) - 1;
  const start = Date.UTC(year, month, Number(dayText));
  const exists = month >= 0 && month < 12 && Number(dayText) >= 1 && start < Date.UTC(year, month + 1, 1);
  return exists ? start / 1000 : Number.NaN;
}
