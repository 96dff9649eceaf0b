/** Clocks on summer time, which skip an hour in spring and repeat one in autumn. */
import { quote } from "../../../formula/spelling.ts";
import { SECONDS_AN_HOUR as HOUR, SECONDS_A_DAY } from "./dates.ts";
import { DataError, type Warn } from "./fault.ts";
import { median, stepsOf } from "./steps.ts";

/** One for each widespread rule. Zones that change at the same local time give the same table. */
const ZONES =
  "Europe/Berlin America/New_York Europe/London Europe/Athens Australia/Sydney Pacific/Auckland America/Santiago America/Mexico_City America/Sao_Paulo Asia/Jerusalem Africa/Cairo".split(
    " ",
  );

/** Local times, in the file's order, as true seconds. */
export function fromLocalTimes(times: number[], rows: number[], zone: string): number[] {
  const instants = instantsIn(times, zone);
  const skipped = instants.findIndex(Number.isNaN);
  if (skipped < 0) return instants;
  throw new DataError(
    `row ${rows[skipped]}: the clocks of ${zone} skipped its time. If the file keeps one time all year, leave "timeZone" out.`,
  );
}

/**
 * Looks for an hour too many or too few in a night when clocks change. A skipped hour
 * may be a missing row, so it only gets a warning. A repeated one is refused, unless `isSettled`.
 */
export function checkClockChanges(times: number[], rows: number[], isSettled: boolean, warn: Warn): void {
  const direction = times[times.length - 1] < times[0] - HOUR ? -1 : 1;
  const steps = stepsOf(times).map((step) => direction * step);
  const usual = median(steps.filter((step) => step > 0));
  if (!(usual < SECONDS_A_DAY / 4)) return;
  const changes = steps.flatMap((step, at) => {
    const isAnHourOff =
      Math.abs(Math.abs(step - usual) - HOUR) < Math.min(usual, HOUR) / 2 || (step < 0 && step >= -HOUR);
    return isAnHourOff && mayChangeClocks(times[at + 1], usual) ? [at] : [];
  });
  if (changes.length === 0) return;

  // A zone is offered only if it makes the steps more even, and leaves all of them forward.
  const unevenness = (list: number[]): number =>
    list.filter((step) => Math.abs(step - usual) > HOUR / 2).length;
  const zone = ZONES.find((zone) => {
    const instants = stepsOf(instantsIn(times, zone)).map((step) => direction * step);
    const mends = (at: number): boolean => instants[at] !== steps[at] && instants[at] > 0;
    return changes.some(mends) && !instants.some(Number.isNaN) && unevenness(instants) < unevenness(steps);
  });
  const settlements = zone ? [{ timeZone: zone }] : [];
  const advice = zone ? "" : ' Export the times in UTC, or give the table its "timeZone".';
  const back = changes.find((at) => steps[at] <= 0);
  const fault =
    back === undefined
      ? `row ${rows[changes[0] + 1]}: the time skips an hour, as local time does when the clocks go forward for summer time (daylight saving). Unless rows are missing, every later one is an hour late.`
      : `row ${rows[back + 1]}: the time repeats an hour, as local time does when the clocks go back from summer time (daylight saving).`;
  if (back !== undefined && !isSettled) throw new DataError(fault + advice, settlements);
  warn(fault + advice, settlements);
}

/** Whether it is early on a day on which some zone changes its clocks. */
function mayChangeClocks(time: number, usualStep: number): boolean {
  const date = new Date(1000 * (time + HOUR));
  if (date.getUTCHours() > 5 + usualStep / HOUR || ![0, 5].includes(date.getUTCDay())) return false;
  return ZONES.map(offsetsOf).some(
    (offsetAt) => offsetAt(time - SECONDS_A_DAY) !== offsetAt(time + SECONDS_A_DAY),
  );
}

/** NaN for a time that the zone skipped. One that it repeated is the first that keeps the rows in order. */
function instantsIn(times: number[], zone: string): number[] {
  const offsetAt = offsetsOf(zone);
  const byDay = new Map<number, number[]>();
  const direction = times[times.length - 1] < times[0] - HOUR ? -1 : 1;
  let last = Number.NEGATIVE_INFINITY;
  return times.map((time) => {
    const day = Math.floor(time / SECONDS_A_DAY);
    const offsets = byDay.get(day) ?? [day - 1, day + 2].map((near) => offsetAt(near * SECONDS_A_DAY));
    byDay.set(day, offsets);
    const candidates = (
      offsets[0] === offsets[1]
        ? [offsets[0]]
        : offsets.filter((offset) => offsetAt(time - offset) === offset)
    )
      .map((offset) => direction * (time - offset))
      .sort((a, b) => a - b);
    last = candidates.find((instant) => instant > last) ?? candidates.at(-1) ?? Number.NaN;
    return direction * last;
  });
}

/** Each takes a millisecond to make. */
const formats = new Map<string, Intl.DateTimeFormat>();

/** The seconds by which a zone's clocks are ahead of UTC at an instant. */
function offsetsOf(timeZone: string): (instant: number) => number {
  let format: Intl.DateTimeFormat;
  try {
    format = formats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    formats.set(timeZone, format);
  } catch {
    throw new DataError(`the time zone ${quote(timeZone)} is unknown. Give a name such as "Europe/Berlin".`);
  }
  return (instant) => {
    const [, sign, hours = 0, minutes = 0] =
      /GMT([-+−])(\d+):(\d+)/.exec(format.format(1000 * instant)) ?? [];
    return (sign === "+" ? 60 : -60) * (60 * Number(hours) + Number(minutes)) + 0;
  };
}
