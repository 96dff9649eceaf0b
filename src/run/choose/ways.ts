import { StepError } from "../../errors.ts";
import { kernelFor } from "../../kernels/cpu/sweeper.ts";
import { LIMITS } from "../../problem/limits.ts";
import { areStepsOpen, isMeshOpen } from "../../problem/open-spec.ts";
import type { SpecInput } from "../../problem/spec.ts";
import { iterate } from "../iterate.ts";
import type { Result } from "../result.ts";
import { planParareal } from "./costs.ts";
import { distance } from "./distance.ts";
import { Meshes } from "./meshes.ts";
import { type Budget, type Refined, Refinement } from "./refine.ts";
import { countSteps } from "./schedule.ts";
import { type Review, sequentialStepping } from "./sequential.ts";
import { spaceOn } from "./trajectory.ts";
import { keep, type Mesh, type Search, type Stepping, TooManySteps } from "./trial.ts";
import { converge, PoorConvergence, survey, type WindowSettings, windowedStepping } from "./windowed.ts";

/** Where the answer is a trial of the search itself, and where that only sets the standard for a later run. */
const BUDGETS = {
  own: { mesh: 0.7, steps: 0.25 },
  onGivenMesh: { mesh: 0, steps: 0.7 },
  standard: { mesh: 0.55, steps: 0.1 },
};
/** The share of the tolerance by which that later run may differ from the standard. */
const WINDOWS_SHARE = 0.35;
/** A step of a long run is allowed this share of the tolerance, since the errors of several add up. */
const STEP_SHARE = 1 / 4;
/** In milliseconds: what a run by parareal may take beyond the time that stepping in sequence would, as to compile. */
const LEAST_PATIENCE = 3000;
const MOST_SCHEDULES = 5;
const SHORT_RUN = { isLong: false, windows: 48, mostIterations: 16, persists: true };

/** A finished search, and why it went the way that it did. */
export interface Choice extends Omit<Refined, "meshError" | "stepError"> {
  /** Null where nothing was asked of it. */
  meshError: number | null;
  stepError: number | null;
  reason: string;
  /** Why a run that was meant for the GPU or for windows was finished in sequence. */
  retreat?: string;
}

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

/** Finds the grid that meets the tolerance, by the quickest way that the spec and the options allow. */
export async function findGrid(search: Search): Promise<Choice> {
  const { spec, options } = search;
  const meshes = new Meshes(search);
  if (!areStepsOpen(spec.grid)) return onGivenSteps(search, meshes);

  const needsWindows = options.backend === "gpu" || spec.parareal.stepsPerWindow !== undefined;
  const own = isMeshOpen(spec.grid) ? BUDGETS.own : BUDGETS.onGivenMesh;
  const refine = (stepping: Stepping, mesh: Mesh, budget: Budget): Promise<Refined> =>
    new Refinement(search, meshes, stepping, budget).run(mesh);
  if (spec.grid.control && !isMeshOpen(spec.grid) && spec.grid.tolerance === undefined && !needsWindows) {
    const trial = await sequentialStepping(search).run(meshes.first(), spec.grid.control.tolerance, null);
    return { trial, meshError: null, stepError: null, reason: "grid.control sets their errors" };
  }
  let long: LongRun;
  try {
    const refined = await refine(
      sequentialStepping(search, reviewer(search)),
      meshes.first(),
      needsWindows ? BUDGETS.standard : own,
    );
    if (needsWindows) return await matchInWindows(search, refined);
    return { ...refined, reason: "parareal would be slower on this run and this machine" };
  } catch (error) {
    if (!(error instanceof LongRun)) throw error;
    long = error;
  }
  try {
    return {
      ...(await refine(long.stepping, long.mesh, own)),
      reason: "so many steps are quicker side by side",
    };
  } catch (error) {
    const retreat = setbackOf(error);
    const refined = await refine(sequentialStepping(search), long.mesh, own);
    return { ...refined, reason: `parareal was tried, but ${retreat}`, ...(needsWindows && { retreat }) };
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
    throw new LongRun(mesh, windowedStepping(search, { ...settings, patience }, mesh, sample));
  };
}

/** Gives a short run windows, with steps that are refined until it agrees with the one in sequence. */
async function matchInWindows(search: Search, standard: Refined): Promise<Choice> {
  const { spec, options, tolerance } = search;
  const { mesh, ranges } = standard.trial;
  const reason = options.backend === "gpu" ? "the GPU was asked for" : "the spec gives stepsPerWindow";
  const goal = WINDOWS_SHARE * Math.max(tolerance, standard.meshError + standard.stepError);
  let stepTolerance = Math.min(8 * standard.trial.stepTolerance, goal);
  const settings = { ...SHORT_RUN, backend: () => options.backend ?? "auto" };
  const stepping = windowedStepping(
    search,
    settings,
    mesh,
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
  return best ?? { ...standard, reason: `parareal was tried, but ${retreat}`, retreat };
}

/** The steps are the spec's. Its mesh is chosen, and its error found, by adaptive steps. */
async function onGivenSteps(search: Search, meshes: Meshes): Promise<Choice> {
  const { spec, options, yielder } = search;
  const { elements, steps } = spec.grid;
  const hasTolerance = spec.grid.tolerance !== undefined;
  const standard = hasTolerance
    ? await new Refinement(search, meshes, sequentialStepping(search), BUDGETS.standard).run(meshes.first())
    : null;
  const mesh = standard && isMeshOpen(spec.grid) ? standard.trial.mesh : ({ elements } as Mesh);
  const space = await yielder.perform(
    spaceOn(search, standard?.trial.mesh ?? ({ ...spec.grid, scheme: "fd" } as Mesh)),
  );

  const hasWindows = spec.parareal.stepsPerWindow !== undefined || spec.grid.schedule !== undefined;
  const cost = steps * (kernelFor(space)?.stepCost ?? 0);
  const long = hasWindows
    ? null
    : await planParareal({ space, steps, switches: 0, sequentialCost: cost }, options);
  const settings = long ?? (options.backend === "gpu" ? SHORT_RUN : null);
  const whole = (parareal: object, backend = options.backend): Promise<Result> =>
    iterate(
      {
        ...spec,
        grid: { ...spec.grid, ...mesh, tolerance: undefined },
        parareal: { ...parareal, ...spec.parareal },
      } as SpecInput,
      { ...options, backend },
    );
  let result: Result | null = hasWindows ? await whole({}) : null;
  let reason = hasWindows
    ? "the spec gives them"
    : settings
      ? long
        ? "so many steps are quicker side by side"
        : "the GPU was asked for"
      : "parareal would be slower on this run and this machine";
  if (settings && !result) {
    const most = LIMITS[space.y ? "planeStoredValues" : "storedValues"] / (8 * space.size);
    const stepsPerWindow = Math.min(Math.max(Math.ceil(steps / Math.min(settings.windows, most)), 12), steps);
    try {
      result = await converge(
        search,
        { ...mesh, steps },
        { stepsPerWindow, tolerance: 1e-10 },
        { ...settings, stepsPerWindow },
        long?.backend(null) ?? "gpu",
      );
    } catch (error) {
      if (!(error instanceof PoorConvergence)) throw error;
      reason = `parareal was tried, but ${error.message}`;
    }
  }
  result ??= await whole(
    { stepsPerWindow: steps, guess: "initial" },
    options.backend === "gpu" ? "gpu" : "cpu",
  );
  const trial = keep(search, {
    result,
    mesh,
    stepTolerance: 0,
    ranges: standard?.trial.ranges ?? [],
    bending: null,
    steps,
    cost,
  });
  if (!standard || result.status === "cancelled") return { trial, meshError: null, stepError: null, reason };
  return {
    trial,
    meshError: standard.meshError,
    stepError: standard.stepError + distance(standard.trial, trial, spec.output?.probes),
    reason,
  };
}
