import { InputError } from "../errors.ts";
import { grouped, LIMITS, windowCount } from "./limits.ts";
import { NARROWEST_INTERVAL } from "./nodes.ts";
import type { Spec } from "./spec.ts";

/** One window of `grid.schedule`. It begins where the one before it ends. */
export interface ScheduledWindow {
  until: number;
  steps: number;
  /** Whether it begins from one state, because a formula switches at its start. */
  restart?: boolean;
}

/** The rounding of a time, relative to it. Formulas are evaluated this far from a switch. */
export const TIME_ROUNDING = 16 * Number.EPSILON;

const FIELD = "grid.schedule";
/** The last window may miss the end time by this share of it, as a sum of lengths does. */
const END_SLACK = 1e-12;
/** A step must be this share of its time or more, or rounding would blur which side of a switch it is on. */
const SHORTEST_STEP = 2 ** -44;

/** Checks a schedule, and returns the number of its steps. */
export function checkSchedule(
  schedule: ScheduledWindow[],
  endTime: number,
  order: number,
  givenSteps?: number,
): number {
  const last = schedule[schedule.length - 1].until;
  if (Math.abs(last - endTime) > END_SLACK * endTime)
    throw new InputError(
      FIELD,
      `its last window ends at ${last}, but problem.endTime is ${endTime}. Make them equal.`,
    );

  let [start, total] = [0, 0];
  for (const [n, { until, steps }] of schedule.entries()) {
    const end = n + 1 < schedule.length ? until : endTime;
    const refuse = (fault: string): never => {
      throw new InputError(FIELD, `window ${n + 1} ${fault}.`);
    };
    if (end <= start)
      refuse(`starts at ${start} and ends at ${end}. Give each window a later "until" than the one before`);
    if (steps < order)
      refuse(`has too few steps: BDF${order} needs ${order}. Add steps, or lower parareal.order`);
    if ((end - start) / steps < Math.max(NARROWEST_INTERVAL, SHORTEST_STEP * end))
      refuse(`has steps too short for float64 at t = ${end}. Give it fewer steps, or more time`);
    [start, total] = [end, total + steps];
  }
  if (total > LIMITS.steps)
    throw new InputError(FIELD, `it has ${grouped(total)} steps, and the limit is ${grouped(LIMITS.steps)}.`);
  if (givenSteps !== undefined && givenSteps !== total) {
    const fix = "Remove grid.steps, or change the schedule";
    throw new InputError("grid.steps", `it is ${givenSteps}, but grid.schedule has ${total} steps. ${fix}.`);
  }
  return total;
}

export function windowsOf({ grid, parareal }: Spec): number {
  return grid.schedule?.length ?? windowCount(grid.steps, parareal.stepsPerWindow, parareal.order);
}

/** The median number of steps in a window, which stands for all of them in a prediction. */
export function usualSteps(schedule: readonly ScheduledWindow[]): number {
  return Uint32Array.from(schedule, ({ steps }) => steps).sort()[schedule.length >> 1];
}
