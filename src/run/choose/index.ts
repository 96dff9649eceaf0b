import { InputError } from "../../errors.ts";
import { withoutMootOffer } from "../../problem/leave-out.ts";
import { grouped, LIMITS } from "../../problem/limits.ts";
import { areStepsOpen, DEFAULT_TOLERANCE } from "../../problem/open-spec.ts";
import type { Spec, SpecInput } from "../../problem/spec.ts";
import { coverageWarnings } from "../../problem/tables/coverage.ts";
import { findLandmarks } from "../../space/grid/landmarks.ts";
import { Cancelled, Yielder } from "../../yielder.ts";
import { specWarnings } from "../advice.ts";
import { iterate } from "../iterate.ts";
import type { Result, SolveOptions } from "../result.ts";
import { runGivenSteps } from "./given-steps.ts";
import { chooseSteps } from "./open-steps.ts";
import { type Search, TooManySteps } from "./trial.ts";
import { describeChoice, REASONS, shortfallWarnings } from "./words.ts";

/** Solves a spec that leaves its mesh, its steps or its windows to be chosen, or asks for a tolerance. */
export async function chooseAndSolve(spec: Spec, options: SolveOptions, started: number): Promise<Result> {
  const yielder = new Yielder(options.signal);
  const finished: Search["finished"] = { count: 0, latest: null, timings: {} };
  const timed = (result: Result): Result => ({
    ...result,
    timings: { ...result.timings, ...finished.timings, total: performance.now() - started },
  });
  try {
    const landmarks = await yielder.perform(findLandmarks(spec.problem));
    const search = {
      spec,
      tolerance: spec.grid.tolerance ?? DEFAULT_TOLERANCE,
      landmarks,
      options,
      yielder,
      finished,
    };
    const choice = await (areStepsOpen(spec.grid) ? chooseSteps : runGivenSteps)(search);
    const { result, announce } = choice.trial;
    // Advice on the steps and the windows is for those who gave them.
    const given = areStepsOpen(spec.grid)
      ? [...specWarnings(result.spec), ...coverageWarnings(spec)]
      : result.warnings;
    const warnings = [
      ...given.map((warning) => withoutMootOffer(warning, spec)),
      ...shortfallWarnings(search, choice),
    ];
    announce?.(warnings);
    const fallback =
      choice.retreat && options.backend === "gpu" ? REASONS.retreat(choice.retreat) : result.fallback;
    return timed({ ...result, fallback, warnings, chosen: describeChoice(search, choice) });
  } catch (error) {
    if (error instanceof TooManySteps) {
      const detail = `the run would take more than the limit of ${grouped(LIMITS.steps)} steps at any tolerance. End it sooner.`;
      throw new InputError("problem.endTime", detail);
    }
    if (!(error instanceof Cancelled)) throw error;
    return timed({
      ...(finished.latest?.result ?? (await unstarted(spec, options))),
      status: "cancelled",
      warnings: [],
    });
  }
}

/** The result of a run that is cancelled before its first trial ends: its initial state, on a small grid. */
function unstarted(spec: Spec, { signal }: SolveOptions): Promise<Result> {
  const grid = {
    ...(!Array.isArray(spec.grid.nodes) && { elements: 16 }),
    ...spec.grid,
    steps: 8,
    schedule: undefined,
    tolerance: undefined,
  };
  const small = { ...spec, grid, parareal: { stepsPerWindow: 8 } };
  return iterate(small as SpecInput, { signal, backend: "cpu" });
}
