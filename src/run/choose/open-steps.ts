import { StepError } from "../../errors.ts";
import { isMeshOpen } from "../../problem/open-spec.ts";
import { PoorConvergence, type WindowSettings } from "./converge.ts";
import { planParareal, shortRun } from "./costs.ts";
import { distance } from "./distance.ts";
import { Meshes } from "./meshes.ts";
import { BUDGETS, type Budget, type Refined, Refinement } from "./refine.ts";
import { countSteps } from "./schedule.ts";
import { type Review, sequentialStepping } from "./sequential.ts";
import { type Choice, type Mesh, type Search, type Stepping, TooManySteps } from "./trial.ts";
import { survey, windowedStepping } from "./windowed.ts";
import { REASONS } from "./words.ts";

/** The share of the tolerance by which a short run in windows may differ from the same run in sequence. */
const WINDOWS_SHARE = 0.35;
/** A step of a long run is allowed this share of the tolerance, since the errors of several add up. */
const STEP_SHARE = 1 / 4;
/** In milliseconds: what a run by parareal may take beyond the time that stepping in sequence would, as to compile. */
const LEAST_PATIENCE = 3000;
const MOST_SCHEDULES = 5;

/** Ends a search in sequence once parareal is seen to be quicker. */
class LongRun extends Error {
  readonly mesh: Mesh;
  readonly stepping: Stepping;

  constructor(mesh: Mesh, stepping: Stepping) {
    super();
    this.mesh = mesh;
    this.stepping = stepping;
  }
}

/** For a spec that leaves its steps open: finds the grid that meets the tolerance, by the quickest way that the spec and the options allow. */
export async function chooseSteps(search: Search): Promise<Choice> {
  const { spec, options } = search;
  const meshes = new Meshes(search);
  const needsWindows = options.backend === "gpu" || spec.parareal.stepsPerWindow !== undefined;
  const budget = isMeshOpen(spec.grid) ? BUDGETS.onOpenMesh : BUDGETS.onGivenMesh;
  const refine = (stepping: Stepping, mesh: Mesh, shares: Budget): Promise<Refined> =>
    new Refinement(search, meshes, stepping, shares).run(mesh);
  if (spec.grid.control && !isMeshOpen(spec.grid) && spec.grid.tolerance === undefined && !needsWindows) {
    const trial = await sequentialStepping(search).run(meshes.first(), spec.grid.control.tolerance, null);
    return { trial, meshError: null, stepError: null, reason: REASONS.control };
  }
  let long: LongRun;
  try {
    const refined = await refine(
      sequentialStepping(search, reviewer(search)),
      meshes.first(),
      needsWindows ? BUDGETS.standard : budget,
    );
    if (needsWindows) return await matchInWindows(search, refined);
    return { ...refined, reason: REASONS.sequential };
  } catch (error) {
    if (!(error instanceof LongRun)) throw error;
    long = error;
  }
  try {
    return {
      ...(await refine(long.stepping, long.mesh, budget)),
      reason: REASONS.long,
    };
  } catch (error) {
    const retreat = setbackOf(error);
    const refined = await refine(sequentialStepping(search), long.mesh, budget);
    return { ...refined, reason: REASONS.retreat(retreat), ...(needsWindows && { retreat }) };
  }
}

/** A failure on the frozen steps of a schedule is not yet the problem's own. Any other error is thrown on. */
function setbackOf(error: unknown): string {
  if (error instanceof PoorConvergence) return error.message;
  if (error instanceof TooManySteps) return "its equal steps would be too many";
  if (error instanceof StepError) return "Newton's method failed on its equal steps";
  throw error;
}

/** Asks the cost model whenever a trial proves long: first of the steps so far, and then of a sample of the whole run. */
function reviewer(search: Search): Review {
  const { landmarks, options } = search;
  const surveyed = new WeakSet<Mesh>();
  return async ({ space, stepper, ranges }, mesh, expectedSteps, pace) => {
    const plan = (steps: number): Promise<WindowSettings | null> =>
      planParareal(
        { space, steps, switches: landmarks.time.switches.length, sequentialCost: steps * stepper.stepCost },
        options,
      );
    if (surveyed.has(mesh) || !(await plan(expectedSteps))) return;
    surveyed.add(mesh);
    // A state that is carried to another time may make no sense there.
    const sample = await survey(search, mesh, STEP_SHARE * search.tolerance, ranges, true).catch(
      (error) => void setbackOf(error),
    );
    const steps = sample ? countSteps(sample.profile) : 0;
    const settings = await plan(steps);
    if (!sample || !settings) return;
    const patience = settings.persists ? undefined : LEAST_PATIENCE + steps * pace;
    throw new LongRun(mesh, windowedStepping(search, { ...settings, patience }, sample));
  };
}

/** Gives a short run windows, with steps that are refined until it agrees with the one in sequence. */
async function matchInWindows(search: Search, standard: Refined): Promise<Choice> {
  const { spec, options, tolerance } = search;
  const { mesh, ranges } = standard.trial;
  const reason = options.backend === "gpu" ? REASONS.gpu : REASONS.given;
  const goal = WINDOWS_SHARE * Math.max(tolerance, standard.meshError + standard.stepError);
  let stepTolerance = Math.min(8 * standard.trial.stepTolerance, goal);
  const stepping = windowedStepping(
    search,
    shortRun(options),
    await survey(search, mesh, stepTolerance, ranges, false),
  );
  let [best, retreat]: [Choice | null, string] = [null, ""];
  for (let tried = 0; tried < MOST_SCHEDULES; tried++) {
    try {
      const trial = await stepping.run(mesh, stepTolerance, standard.trial);
      const gap = distance(standard.trial, trial, spec.output?.probes);
      best = { ...standard, trial, stepError: standard.stepError + gap, reason };
      if (gap <= goal || trial.result.status !== "converged") break;
      stepTolerance /= Math.min(((3 * gap) / goal) ** (1 / stepping.convergence), 1e4);
    } catch (error) {
      retreat = setbackOf(error);
      if (!(error instanceof StepError)) break;
      stepTolerance /= 32;
    }
  }
  return best ?? { ...standard, reason: REASONS.retreat(retreat), retreat };
}
