import { maxNorm } from "../../numerics/vectors.ts";
import { LIMITS } from "../../problem/limits.ts";
import { isMeshOpen } from "../../problem/open-spec.ts";
import type { ScheduledWindow } from "../../problem/schedule.ts";
import { speciesBlock } from "../../space/norms.ts";
import type { Result } from "../result.ts";
import { converge, mostWindows, PoorConvergence, type WindowSettings } from "./converge.ts";
import { countSteps, SAMPLES, type StepProfile, scheduleOf, surveySteps } from "./schedule.ts";
import { spaceOn, Trajectory } from "./trajectory.ts";
import { keep, type Mesh, type Search, type Stepping, TooManySteps } from "./trial.ts";

/** Of a long run and of a short one: the fewest steps in a window, and the ratio of one window's step to another's. */
export const WINDOW_SHAPES = {
  long: { fewestSteps: 256, rung: 2 ** (1 / 8) },
  short: { fewestSteps: 12, rung: 2 },
};
/** The run that checks a long one takes steps this many times as long. */
const ROUGHNESS = 3;
/** A mesh that is being chosen starts at the steps that it is expected to keep, and is checked by this much tighter ones. */
const TIGHTENING_OF_OPEN_MESH = 16;
/** The iteration's share of the tolerance. It is small, since the iteration measures a mean and a probe does not. */
const ITERATION_SHARE = 0.02;
/** Windows take somewhat more steps than a survey counts. */
const SHARE_OF_LIMIT = 0.8;
const LEAST_ITERATION_TOLERANCE = 1e-13;

/** What adaptive steps at one order have shown of a run on one mesh. */
export interface Survey {
  mesh: Mesh;
  stepTolerance: number;
  order: number;
  profile: StepProfile;
  trajectory: Trajectory;
}

export async function survey(
  search: Search,
  mesh: Mesh,
  stepTolerance: number,
  ranges: number[],
  isLong: boolean,
): Promise<Survey> {
  const { problem, parareal } = search.spec;
  const space = await search.yielder.perform(spaceOn(search, mesh));
  const { rotation = 1, drift = 1 } = (isLong && space.spectrumAt?.(space.initialState(), 0)) || {};
  // Where no mode turns, BDF6 is stable, and needs half of BDF4's steps.
  const isDecayAlone = rotation === 0 && drift === 0 && (space.species.length === 1 || space.isPureDiffusion);
  const order = parareal.order ?? Math.min(isDecayAlone ? 6 : 4, parareal.stepsPerWindow ?? 6);
  const trajectory = new Trajectory(search, space, { tolerance: stepTolerance, ranges }, order);
  const steps = surveySteps(trajectory, problem.endTime, isLong ? SAMPLES.steps : LIMITS.steps);
  return { mesh, stepTolerance, order, profile: await search.yielder.perform(steps), trajectory };
}

/** Parareal over windows whose steps follow a survey. `first` is that of the mesh on which it begins. */
export function windowedStepping(search: Search, settings: WindowSettings, first: Survey): Stepping {
  const { order } = first;
  const isOpen = isMeshOpen(search.spec.grid);
  const tightening = isOpen ? TIGHTENING_OF_OPEN_MESH : ROUGHNESS ** (order + 1);
  const firstCost = countSteps(first.profile) * first.trajectory.stepper.stepCost;
  let [surveyed, last]: [Survey, Result | null] = [first, null];
  return {
    convergence: order / (order + 1),
    firstTolerance: first.stepTolerance * (isOpen ? 1 : tightening),
    tightening,
    sharesSteps: true,
    async run(mesh, wanted, earlier, isAside = false) {
      if (mesh !== surveyed.mesh && !isAside)
        surveyed = await survey(search, mesh, wanted, (earlier ?? first.trajectory).ranges, settings.isLong);
      const { trajectory } = surveyed;
      // A first run must leave room for a tighter one, which is then as tight as the limit allows.
      const room = (SHARE_OF_LIMIT * LIMITS.steps) / (earlier ? 1 : 2);
      const tightest = surveyed.stepTolerance * (countSteps(surveyed.profile) / room) ** (order + 1);
      if (wanted < tightest && (!earlier || earlier.stepTolerance < 4 * tightest)) throw new TooManySteps();
      const stepTolerance = Math.max(wanted, tightest);
      const { schedule, stepsPerWindow } = windowsFor(search, surveyed, stepTolerance, settings);
      const steps = schedule.reduce((sum, window) => sum + window.steps, 0);
      if (steps > LIMITS.steps) throw new TooManySteps();
      const cost = steps * trajectory.stepper.stepCost;
      // With a fixed matrix, `fitted` leaves less after one sweep than a check can notice. Snapshots need a second.
      const needsOneSweep =
        isAside &&
        order === 6 &&
        trajectory.space.hasFixedJacobian &&
        !trajectory.space.y &&
        !search.spec.output?.times?.length;
      const method = {
        order,
        tolerance: iterationTolerance(trajectory, search.tolerance),
        ...(needsOneSweep && { maxIterations: 1 }),
      };
      const run = {
        grid: { ...mesh, schedule },
        method,
        steps,
        stepsPerWindow,
        backend: settings.backend(last),
        isAside,
      };
      const patience = settings.patience && settings.patience * Math.max(1, cost / firstCost);
      last = await converge(search, run, { ...settings, patience });
      const { ranges, bending } = trajectory;
      return keep(search, { result: last, mesh, stepTolerance, ranges, bending, steps, cost });
    },
  };
}

/** The windows of a survey, with its steps scaled to another tolerance. */
function windowsFor(
  { spec }: Search,
  { profile, order, trajectory, ...surveyed }: Survey,
  stepTolerance: number,
  { isLong, windows }: WindowSettings,
): { schedule: ScheduledWindow[]; stepsPerWindow: number } {
  const { fewestSteps, rung } = WINDOW_SHAPES[isLong ? "long" : "short"];
  const scale = (stepTolerance / surveyed.stepTolerance) ** (1 / (order + 1));
  const steps = countSteps(profile) / scale;
  const most = mostWindows(trajectory.space, order);
  const wanted =
    spec.parareal.stepsPerWindow ?? Math.max(Math.ceil(steps / Math.min(windows, most / 2)), fewestSteps);
  for (let stepsPerWindow = wanted; stepsPerWindow < 2 * Math.max(steps, wanted); stepsPerWindow *= 2) {
    const schedule = scheduleOf(profile, trajectory.stops, scale, { stepsPerWindow, order, rung });
    if (schedule.length <= most) return { schedule, stepsPerWindow };
  }
  throw new PoorConvergence("its windows would not fit the limit on stored values");
}

/** The iteration measures against a species' size, and the tolerance against its range. */
function iterationTolerance({ space, stepper, ranges }: Trajectory, tolerance: number): number {
  const shares = ranges.map(
    (range, species) => range / maxNorm(speciesBlock(space, stepper.state, species)) || 1,
  );
  return Math.max(ITERATION_SHARE * tolerance * Math.min(1, ...shares), LEAST_ITERATION_TOLERANCE);
}
