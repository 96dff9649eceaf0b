import { LIMITS } from "../../problem/limits.ts";
import { isPlane } from "../../problem/plane.ts";
import type { Spec, SpecInput } from "../../problem/spec.ts";
import { speciesNames } from "../../problem/species.ts";
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import { Cancelled } from "../../yielder.ts";
import { iterate } from "../iterate.ts";
import type { Backend, Result, SolveOptions } from "../result.ts";
import type { Search } from "./trial.ts";

/** f32 will do where the iteration's tolerance is at least this. */
const LEAST_SINGLE_TOLERANCE = 4e-6;
/** A coarse step spans about this many fine ones at first, and a window has no more than the most. */
const COARSE_STEPS = { span: 8, most: 8 };
/** An iteration that fails is tried again with this many times the coarse steps. */
const COARSE_REFINEMENT = 6;
/** In milliseconds: the longest that a timer can be set to. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** How parareal is to run, whatever its grid. */
export interface WindowSettings {
  /** A long run is only sampled to find its steps, and gets the fitted propagator. */
  isLong: boolean;
  windows: number;
  /** Past this many, another way is quicker. */
  mostIterations: number;
  /** Whether to try finer coarse steps before giving up. */
  persists: boolean;
  /** The milliseconds after which a run is given up. */
  patience?: number;
  /** It may follow how the last run went. */
  backend(last: Result | null): Backend;
}

/** One run by parareal. */
export interface WindowedRun {
  grid: Partial<Spec["grid"]>;
  method: Partial<Spec["parareal"]> & { tolerance: number };
  steps: number;
  stepsPerWindow: number;
  backend: Backend;
  /** Whether the caller's listeners are spared it. */
  isAside?: boolean;
}

/** Parareal gave out, and the run must be finished another way. */
export class PoorConvergence extends Error {}

/** With room to spare under the limit on stored values. */
export function mostWindows({ y, size }: MeshedProblem, order: number): number {
  return LIMITS[y ? "planeStoredValues" : "storedValues"] / (1.1 * order * size);
}

/** Runs parareal with a coarse propagator that makes it converge. Whatever the spec gives of the method is kept. */
export async function converge(search: Search, run: WindowedRun, settings: WindowSettings): Promise<Result> {
  const { spec } = search;
  const { tolerance: _tolerance, control: _control, ...given } = spec.grid;
  const isFitted = settings.isLong && !isPlane(spec.problem);
  const mostCoarseSteps = Math.min(run.stepsPerWindow, LIMITS.coarseSteps);
  let coarseSteps = isFitted
    ? 1
    : Math.min(Math.ceil(run.stepsPerWindow / COARSE_STEPS.span), COARSE_STEPS.most);
  for (;;) {
    const coarse = isFitted && coarseSteps === 1 ? "fitted" : "lobatto2";
    const chosen = { maxIterations: settings.mostIterations, ...run.method, coarse, coarseSteps };
    const parareal = { ...chosen, ...spec.parareal };
    const whole = {
      ...spec,
      grid: { ...given, ...run.grid },
      parareal,
      output: outputWithinLimit(spec, run.steps),
    };
    const result = await iterate(whole as SpecInput, optionsFor(search, run, settings));
    const { status, iterations } = result;
    if (status === "cancelled")
      throw search.options.signal?.aborted ? new Cancelled() : new PoorConvergence("it took too long");
    // The search judges the error itself, so increments that have reached rounding are as good as any.
    if (status === "converged" || status === "stalled") return { ...result, status: "converged" };
    const isLimitMeant =
      (spec.parareal.maxIterations ?? run.method.maxIterations) !== undefined ||
      spec.parareal.tolerance === 0;
    if (status === "max-iterations" && isLimitMeant) return result;
    if (!settings.persists || coarseSteps === mostCoarseSteps || spec.parareal.coarseSteps)
      throw new PoorConvergence(`it did not converge in ${iterations.length - 1} iterations`);
    coarseSteps = Math.min(COARSE_REFINEMENT * coarseSteps, mostCoarseSteps);
  }
}

/** The steps were not the user's choice, so probes are thinned where they would pass the limit. */
function outputWithinLimit({ problem, output }: Spec, steps: number): Spec["output"] {
  const values = (output?.probes?.length ?? 0) * speciesNames(problem).length * steps;
  const every = Math.ceil((2 * values) / LIMITS.outputValues);
  return every > (output?.every ?? 1) ? { ...output, every } : output;
}

function optionsFor(
  { options }: Search,
  { method, backend, isAside }: WindowedRun,
  { isLong, patience }: WindowSettings,
): SolveOptions {
  const { signal, device, kernel, threads, onProgress } = options;
  const deadline = patience && AbortSignal.timeout(Math.min(Math.ceil(patience), LONGEST_TIMER));
  return {
    ...(isAside ? { device, kernel, threads, onProgress } : options),
    backend,
    precision:
      options.precision ?? (isLong && method.tolerance >= LEAST_SINGLE_TOLERANCE ? "single" : "adaptive"),
    signal: deadline ? AbortSignal.any(signal ? [signal, deadline] : [deadline]) : signal,
  };
}
