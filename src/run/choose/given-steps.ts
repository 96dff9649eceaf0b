import { kernelFor } from "../../kernels/cpu/sweeper.ts";
import { HIGHEST_ORDER } from "../../numerics/bdf.ts";
import { ITERATION_TOLERANCE } from "../../problem/limits.ts";
import { isMeshOpen } from "../../problem/open-spec.ts";
import type { Spec, SpecInput } from "../../problem/spec.ts";
import { iterate } from "../iterate.ts";
import type { Backend, Result } from "../result.ts";
import { converge, mostWindows, PoorConvergence } from "./converge.ts";
import { planParareal, shortRun } from "./costs.ts";
import { distance } from "./distance.ts";
import { Meshes } from "./meshes.ts";
import { BUDGETS, Refinement } from "./refine.ts";
import { sequentialStepping } from "./sequential.ts";
import { spaceOn } from "./trajectory.ts";
import { type Choice, keep, type Mesh, type Search } from "./trial.ts";
import { WINDOW_SHAPES } from "./windowed.ts";
import { REASONS } from "./words.ts";

/** Runs a spec that gives its steps. With a tolerance, adaptive steps first choose its mesh or measure the given one. */
export async function runGivenSteps(search: Search): Promise<Choice> {
  const { spec } = search;
  const meshes = new Meshes(search);
  const refinement = new Refinement(search, meshes, sequentialStepping(search), BUDGETS.standard);
  const standard = spec.grid.tolerance === undefined ? null : await refinement.run(meshes.first());
  const mesh =
    standard && isMeshOpen(spec.grid)
      ? standard.trial.mesh
      : ({ ...spec.grid, scheme: spec.grid.scheme ?? "fd" } as Mesh);
  const { tolerance: _, ...grid } = { ...spec.grid, ...(isMeshOpen(spec.grid) && mesh) };
  const { result, reason } = await inWindows({ ...search, spec: { ...spec, grid } }, mesh);

  const { steps } = spec.grid;
  const trial = keep(search, { result, mesh, stepTolerance: 0, ranges: [], bending: null, steps, cost: 0 });
  if (!standard || result.status === "cancelled") return { trial, meshError: null, stepError: null, reason };
  const gap = distance(standard.trial, trial, spec.output?.probes);
  return { trial, meshError: standard.meshError, stepError: standard.stepError + gap, reason };
}

/** The spec must leave nothing open but its windows. */
async function inWindows(search: Search, mesh: Mesh): Promise<{ result: Result; reason: string }> {
  const { spec, options, yielder } = search;
  const { steps, schedule } = spec.grid;
  const run = (method: Partial<Spec["parareal"]>, backend?: Backend): Promise<Result> =>
    iterate({ ...spec, parareal: { ...method, ...spec.parareal } } as SpecInput, { ...options, backend });
  if (spec.parareal.stepsPerWindow !== undefined || schedule)
    return { result: await run({}, options.backend), reason: REASONS.given };

  const isOnGpu = options.backend === "gpu";
  const inOneWindow = (): Promise<Result> =>
    run({ stepsPerWindow: steps, guess: "initial" }, isOnGpu ? "gpu" : "cpu");
  const space = await yielder.perform(spaceOn(search, mesh));
  const sequentialCost = steps * (kernelFor(space)?.stepCost ?? 0);
  const long = await planParareal({ space, steps, switches: 0, sequentialCost }, options);
  if (!long && !isOnGpu) return { result: await inOneWindow(), reason: REASONS.sequential };

  const settings = long ?? shortRun(options);
  const windows = Math.min(settings.windows, mostWindows(space, HIGHEST_ORDER));
  const stepsPerWindow = Math.min(
    Math.max(Math.ceil(steps / windows), WINDOW_SHAPES.short.fewestSteps),
    steps,
  );
  const method = { stepsPerWindow, tolerance: ITERATION_TOLERANCE };
  try {
    const result = await converge(
      search,
      { grid: {}, method, steps, stepsPerWindow, backend: settings.backend(null) },
      settings,
    );
    return { result, reason: long ? REASONS.long : REASONS.gpu };
  } catch (error) {
    if (!(error instanceof PoorConvergence)) throw error;
    return { result: await inOneWindow(), reason: REASONS.retreat(error.message) };
  }
}
