/** A typical year's months come from different years, and some files name no year at all. */
import { isYearless, SECONDS_A_DAY, SECONDS_AN_HOUR } from "./dates.ts";
import type { Warn } from "./fault.ts";
import { median, stepsOf } from "./steps.ts";

/** A step that differs by this much with and without the years has jumped between years. */
const NEARLY_A_YEAR = 300 * SECONDS_A_DAY;

/** A common year and a leap year, with their days. */
const CALENDARS = [
  [2001, 365],
  [2000, 366],
];

/** The times, in seconds, on one running calendar if their years mean nothing; else as they are. */
export function inOneYear(times: number[], isSorted: boolean): number[] {
  const steps = stepsOf(times);
  const hasYears = !isYearless(times[0]);
  if (hasYears && steps.every((step) => Math.abs(step) < NEARLY_A_YEAR)) return times;

  // A February from a leap year is cut to 28 days. One that is not would run into March.
  const [common, leap] = CALENDARS.map(([year, days]) => onCalendar(times, year, days));
  const stalls = (list: number[]): number => stepsOf(list).filter((step) => step <= 0).length;
  const running = stalls(leap) < stalls(common) ? leap : common;
  if (!hasYears) return running;

  const runningSteps = stepsOf(running);
  const isSeam = (at: number): boolean => Math.abs(steps[at] - runningSteps[at]) > NEARLY_A_YEAR;
  const seams = steps.flatMap((_, at) => (isSeam(at) ? [at] : []));
  // Two rows show no usual step, and that of a typical year is an hour.
  const usual = times.length === 2 ? SECONDS_AN_HOUR : median(runningSteps.filter((_, at) => !isSeam(at)));
  const isNearFirst = (at: number): boolean =>
    new Date(1000 * (running[at + 1] + SECONDS_A_DAY)).getUTCDate() <= 3;
  const isSeamless =
    usual <= SECONDS_A_DAY &&
    seams.every((at) => runningSteps[at] > 0 && runningSteps[at] <= 3 * usual && isNearFirst(at));
  // Rows that are in no order of time as they stand, but in order within a year, are an excerpt of one.
  const isExcerpt =
    !isSorted &&
    steps.some((step) => step < 0) &&
    steps.some((step) => step > 0) &&
    runningSteps.every((step) => step > 0 && step <= 32 * SECONDS_A_DAY);
  return seams.length > 0 && (isSeamless || isExcerpt) ? running : times;
}

/** A series that lacks only 29 February may be a real year, or a typical one under the number of a leap year. */
export function checkLeapDay(times: number[], rows: number[], warn: Warn): void {
  const steps = stepsOf(times);
  const usual = median(steps);
  const isNearLeapDay = (time: number): boolean =>
    new Date(1000 * (time + SECONDS_A_DAY / 2)).toISOString().includes("-02-29");
  const gap = steps.findIndex((step, at) => step === usual + SECONDS_A_DAY && isNearLeapDay(times[at]));
  if (gap >= 0)
    warn(
      `row ${rows[gap + 1]}: 29 February is left out before it, and the table bridges that day. If the year is a typical one of 365 days, every later row is a day late: give it the number of a common year.`,
    );
}

/** Each time's day and hour in `year`, going on into the next at each new year. */
function onCalendar(times: number[], year: number, days: number): number[] {
  let [last, passed] = [Number.NEGATIVE_INFINITY, 0];
  return times.map((time) => {
    const withinDay = time - SECONDS_A_DAY * Math.floor(time / SECONDS_A_DAY);
    const date = new Date(1000 * (time - withinDay));
    const moved = Date.UTC(year, date.getUTCMonth(), date.getUTCDate()) / 1000 + withinDay;
    if (last - moved > NEARLY_A_YEAR) passed += days * SECONDS_A_DAY;
    last = moved;
    return moved + passed;
  });
}
