import { maxNorm } from "../../numerics/vectors.ts";
import { LIMITS } from "../../problem/limits.ts";
import { isMeshOpen } from "../../problem/open-spec.ts";
import { isPlane } from "../../problem/plane.ts";
import type { Spec, SpecInput } from "../../problem/spec.ts";
import type { Bending } from "../../space/line/grading.ts";
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import { speciesBlock } from "../../space/norms.ts";
import { Cancelled } from "../../yielder.ts";
import { iterate } from "../iterate.ts";
import type { Result, SolveOptions } from "../result.ts";
import { countSteps, SAMPLES, type StepProfile, scheduleOf, surveySteps } from "./schedule.ts";
import { spaceOn, Trajectory } from "./trajectory.ts";
import { keep, type Mesh, type Search, type Stepping, TooManySteps } from "./trial.ts";

/** Of a long run and of a short one: the fewest steps in a window, and the ratio of one window's step to another's. */
const SHAPES = { long: { fewestSteps: 256, rung: 2 ** (1 / 8) }, short: { fewestSteps: 12, rung: 2 } };
/** The run that checks a long one takes steps this many times as long. */
const ROUGHNESS = 3;
/** The iteration's share of the tolerance. It is small, since the iteration measures a mean and a probe does not. */
const ITERATION_SHARE = 0.02;
/** f32 will do where the iteration's tolerance is at least this. */
const LEAST_SINGLE_TOLERANCE = 4e-6;
/** An iteration that fails is tried again with this many times the coarse steps. */
const COARSE_REFINEMENT = 6;

export interface WindowSettings {
  /** A long run is only sampled to find its steps, and gets the fitted propagator. */
  isLong: boolean;
  windows: number;
  /** Past this many, another way is quicker. */
  mostIterations: number;
  /** Whether to try finer coarse steps before giving up. */
  persists: boolean;
  /** The milliseconds after which a run of the survey's length is given up. */
  patience?: number;
  /** It may change from one trial to the next. */
  backend(last: Result | null): "cpu" | "gpu" | "auto";
}

/** Parareal gave out, and the run must be finished another way. */
export class PoorConvergence extends Error {}

/** What adaptive steps at one order have shown of a run on one mesh. */
export interface Survey {
  profile: StepProfile;
  stepTolerance: number;
  trajectory: Trajectory;
  bending: Bending | null;
}

/** On real decay rates BDF6 is stable, and needs half of BDF4's steps. */
export function orderFor({ spec }: Search, space: MeshedProblem, isLong: boolean): number {
  const { order, stepsPerWindow } = spec.parareal;
  return order ?? Math.min(isLong && space.isPureDiffusion ? 6 : 4, stepsPerWindow ?? 6);
}

export async function survey(
  search: Search,
  mesh: Mesh,
  stepTolerance: number,
  ranges: number[],
  isLong: boolean,
): Promise<Survey> {
  const { yielder, spec } = search;
  const space = await yielder.perform(spaceOn(search, mesh));
  const control = {
    tolerance: stepTolerance,
    ranges: space.species.map((_, species) => ranges[species] ?? 0),
  };
  const trajectory = new Trajectory(search, space, control, orderFor(search, space, isLong));
  const profile = await yielder.perform(
    surveySteps(trajectory, spec.problem.endTime, isLong ? SAMPLES.steps : LIMITS.steps),
  );
  return { profile, stepTolerance, trajectory, bending: trajectory.bending };
}

/** Parareal over windows whose steps follow a survey. `first` is that of the mesh on which it begins. */
export function windowedStepping(
  search: Search,
  settings: WindowSettings,
  firstMesh: Mesh,
  first: Survey,
): Stepping {
  const { spec } = search;
  const order = orderFor(search, first.trajectory.space, settings.isLong);
  const { fewestSteps, rung } = SHAPES[settings.isLong ? "long" : "short"];
  const tightening = ROUGHNESS ** (order + 1);
  const firstCost = countSteps(first.profile) * first.trajectory.stepper.stepCost;
  const surveys = new WeakMap([[firstMesh, first]]);
  let last: Result | null = null;
  return {
    convergence: order / (order + 1),
    firstTolerance: first.stepTolerance * (isMeshOpen(spec.grid) ? 1 : tightening),
    // A mesh that is being chosen starts at the steps that it is expected to keep.
    tightening: isMeshOpen(spec.grid) ? 16 : tightening,
    sharesSteps: true,
    async run(mesh, stepTolerance, earlier, isAside = false) {
      const surveyed = isAside && earlier ? earlier.mesh : mesh;
      if (!surveys.has(surveyed))
        surveys.set(
          surveyed,
          await survey(search, mesh, stepTolerance, earlier?.ranges ?? [], settings.isLong),
        );
      const { profile, trajectory, bending, ...made } = surveys.get(surveyed) as Survey;
      const { space, stops, ranges, stepper } = trajectory;
      const scale = (stepTolerance / made.stepTolerance) ** (1 / (order + 1));
      const expected = countSteps(profile) / scale;
      if (expected > 0.9 * LIMITS.steps) throw new TooManySteps();

      const mostWindows =
        LIMITS[isPlane(spec.problem) ? "planeStoredValues" : "storedValues"] / (1.1 * order * space.size);
      let stepsPerWindow =
        spec.parareal.stepsPerWindow ??
        Math.max(Math.ceil(expected / Math.min(settings.windows, mostWindows / 2)), fewestSteps);
      let schedule = scheduleOf(profile, stops, scale, { stepsPerWindow, order, rung });
      for (
        ;
        schedule.length > mostWindows && stepsPerWindow < expected;
        schedule = scheduleOf(profile, stops, scale, { stepsPerWindow, order, rung })
      )
        stepsPerWindow *= 2;
      const steps = schedule.reduce((sum, window) => sum + window.steps, 0);
      if (steps > LIMITS.steps) throw new TooManySteps();
      if (schedule.length > mostWindows)
        throw new PoorConvergence("its windows would not fit the limit on stored values");

      const sizes = ranges.map((range, species) =>
        Math.max(maxNorm(speciesBlock(space, stepper.state, species)), range),
      );
      const leastShare = Math.min(1, ...ranges.map((range, species) => range / sizes[species] || 1));
      const method = { order, tolerance: Math.max(ITERATION_SHARE * search.tolerance * leastShare, 1e-13) };
      const cost = steps * stepper.stepCost;
      last = await converge(
        search,
        { ...mesh, schedule },
        method,
        {
          ...settings,
          stepsPerWindow,
          isAside,
          patience: settings.patience && settings.patience * Math.max(1, cost / firstCost),
        },
        settings.backend(last),
      );
      return keep(search, { result: last, mesh, stepTolerance, ranges, bending, steps, cost });
    },
  };
}

/** Runs parareal on a grid. Whatever the spec gives of the method is kept. */
export async function converge(
  { spec, options }: Search,
  grid: Partial<Spec["grid"]>,
  method: Partial<Spec["parareal"]> & { tolerance: number },
  run: Pick<WindowSettings, "isLong" | "mostIterations" | "persists" | "patience"> & {
    stepsPerWindow: number;
    isAside?: boolean;
  },
  backend: SolveOptions["backend"],
): Promise<Result> {
  const { tolerance: _, control: __, ...given } = spec.grid;
  const isFitted = run.isLong && !isPlane(spec.problem);
  const steps = grid.steps ?? grid.schedule?.reduce((sum, window) => sum + window.steps, 0) ?? 0;
  const probed = (spec.output?.probes?.length ?? 0) * Object.keys(spec.problem.species ?? { u: 0 }).length;
  const every = Math.max(spec.output?.every ?? 1, Math.ceil((2 * probed * steps) / LIMITS.outputValues));
  const output = spec.output && {
    ...spec.output,
    ...(every > 1 && { every }),
    ...(run.isAside && { probes: undefined }),
  };
  const { signal, device, kernel, threads, onProgress } = options;
  const precision =
    options.precision ?? (method.tolerance >= LEAST_SINGLE_TOLERANCE && run.isLong ? "single" : "adaptive");
  const settings = {
    ...(run.isAside ? { device, kernel, threads, onProgress } : options),
    backend,
    precision,
  };

  for (
    let coarseSteps = isFitted ? 1 : Math.ceil(Math.min(run.stepsPerWindow, 64) / 8);
    ;
    coarseSteps *= COARSE_REFINEMENT
  ) {
    const coarse = isFitted && coarseSteps === 1 ? "fitted" : "lobatto2";
    const chosen = {
      ...method,
      coarse,
      coarseSteps: Math.min(coarseSteps, run.stepsPerWindow, LIMITS.coarseSteps),
      maxIterations: run.mostIterations,
    };
    const whole = { ...spec, grid: { ...given, ...grid }, parareal: { ...chosen, ...spec.parareal }, output };
    const deadline = run.patience ? [AbortSignal.timeout(Math.ceil(Math.min(run.patience, 2 ** 30)))] : [];
    const result = await iterate(whole as SpecInput, {
      ...settings,
      signal: AbortSignal.any([...deadline, ...(signal ? [signal] : [])]),
    });
    if (result.status === "cancelled")
      throw signal?.aborted ? new Cancelled() : new PoorConvergence("it took too long");
    // A limit that the spec itself sets is meant to be reached.
    const isAsAsked =
      result.status === "max-iterations" &&
      (spec.parareal.maxIterations !== undefined || spec.parareal.tolerance === 0);
    if (result.status === "converged" || isAsAsked) return result;
    if (result.status === "stalled") return { ...result, status: "converged" };
    if (!run.persists || chosen.coarseSteps < coarseSteps || spec.parareal.coarseSteps)
      throw new PoorConvergence(`it did not converge in ${result.iterations.length - 1} iterations`);
  }
}
