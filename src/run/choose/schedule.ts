import { WELL_FITTED_STEPS } from "../../parareal/coarse-fitted.ts";
import type { ScheduledWindow } from "../../problem/schedule.ts";
import { countUpTo } from "../../space/features/count-up-to.ts";
import type { Work } from "../../work.ts";
import type { RunStop, Trajectory } from "./trajectory.ts";

/** A long run is sampled in this many parts, for this many steps each, of which the last third shows the settled step. */
export const SAMPLES = { parts: 12, steps: 180 };
/** A window may be this much longer than the others, to reach a stop. */
const STRETCH = 1.25;
/** Only equal steps share the lanes of a vector, so a window takes the step of a lone one before it if they are this near. */
const TWIN_RATIO = 1.1;
/** Of its time: a schedule takes no shorter step. */
const SHORTEST_STEP = 2 ** -42;

/** How long the steps may be over a run: up to each of `times`, as long as that entry of `steps`. */
export interface StepProfile {
  times: number[];
  steps: number[];
}

/**
 * Finds the steps that a trajectory needs. A part of the run that takes more than `mostSteps` is cut short, and the
 * next begins from the state that it had reached: so the work is bounded, however long the run.
 */
export function* surveySteps(trajectory: Trajectory, endTime: number, mostSteps: number): Work<StepProfile> {
  const profile: StepProfile = { times: [], steps: [] };
  let hasLeapt = false;
  for (let part = 1; !trajectory.isFinished; part++) {
    const end = endTime * (part / SAMPLES.parts);
    const times = [trajectory.time];
    while (!trajectory.isFinished && trajectory.time < end && times.length <= mostSteps) {
      if (trajectory.advance()) times.push(trajectory.time);
      yield trajectory.stepper.stepCost;
    }
    const isCut = trajectory.time < end;
    // The short steps after a leap follow a transient that the run itself does not have.
    for (let k = 1; k < times.length && !(isCut && hasLeapt); k++) {
      profile.times.push(times[k]);
      profile.steps.push(times[k] - times[k - 1]);
    }
    if (isCut) {
      const count = Math.floor(times.length / 3);
      profile.times.push(end);
      profile.steps.push((trajectory.time - times[times.length - 1 - count]) / count);
      trajectory.leapTo(end);
    }
    hasLeapt = isCut;
  }
  return profile;
}

export function countSteps({ times, steps }: StepProfile): number {
  return times.reduce((sum, time, k) => sum + (time - (times[k - 1] ?? 0)) / steps[k], 0);
}

export interface WindowShape {
  stepsPerWindow: number;
  order: number;
  /** The steps are the run's length times powers of this, so that windows share their matrices. */
  rung: number;
}

/** Windows of about equal work, in each of which the one step is nowhere longer than `scale` times the profile's. */
export function scheduleOf(
  { times, steps }: StepProfile,
  stops: RunStop[],
  scale: number,
  { stepsPerWindow, order, rung }: WindowShape,
): ScheduledWindow[] {
  const endTime = stops[stops.length - 1].time;
  const schedule: ScheduledWindow[] = [];
  let [time, restart, unpaired] = [0, false, 0];
  for (const stop of stops) {
    // Stops closer together than this would need steps that are lost in rounding.
    const least = 2 * order * SHORTEST_STEP * stop.time;
    while (stop.time - time > least) {
      let longest = Number.POSITIVE_INFINITY;
      for (
        let k = countUpTo(times, time), from = time;
        from < Math.min(stop.time, time + STRETCH * stepsPerWindow * longest);
        from = times[k++]
      )
        longest = Math.min(longest, Math.max(scale * steps[k], (from - time) / (STRETCH * stepsPerWindow)));
      const own = Math.max(
        endTime * rung ** Math.floor(Math.log(longest / endTime) / Math.log(rung)),
        2 * SHORTEST_STEP * time,
      );
      const isTwin: boolean = own < TWIN_RATIO * unpaired && unpaired < TWIN_RATIO * own;
      const step: number = isTwin ? unpaired : own;
      unpaired = isTwin ? 0 : own;
      const needed = Math.ceil((stop.time - time) / step);
      const isLast = needed <= STRETCH * stepsPerWindow;
      time = isLast ? stop.time : time + stepsPerWindow * step;
      schedule.push({
        until: time,
        steps: isLast ? Math.max(needed, order) : stepsPerWindow,
        ...(restart && { restart }),
      });
      restart = false;
    }
    restart ||= stop.isSwitch;
  }
  const last = schedule[schedule.length - 1];
  last.until = endTime;
  // The host would step a briefer last window itself, in every iteration.
  if (stepsPerWindow > WELL_FITTED_STEPS) last.steps = Math.max(last.steps, WELL_FITTED_STEPS);
  return schedule;
}
