import type { IterationEvent } from "../../parareal/events.ts";
import { listedNodes } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { forecast } from "../../run/advice.ts";
import { BackendChoice } from "../../run/backends.ts";
import { planRun } from "../../run/plan.ts";
import type { Result, SolveOptions } from "../../run/result.ts";
import { solve } from "../../run/solve.ts";
import type { Engine } from "../../stepping/engine.ts";
import type { Propagator } from "../../stepping/propagator.ts";
import { Cancelled, Yielder } from "../../yielder.ts";
import type { Costs, SweepCost, Workload } from "./model.ts";
import { BRIEFEST, fitSize } from "./stopwatch.ts";

export type MachineOptions = Pick<SolveOptions, "backend" | "precision" | "kernel" | "threads" | "signal">;

const PROBE_MILLISECONDS = 80;
/** Enough for any order's starting steps, and a few BDF steps after them. */
const FEWEST_STEPS = 8;
/** In shorter windows `fitted` takes fewer poles, or gives way to Lobatto steps. */
export const FITTED_STEPS = 128;
const COARSE_ITERATIONS = 4;
/** A longer measurement has warmed itself up, and is not repeated. */
const COARSE_MILLISECONDS = 300;

/** `solve`, which throws `Cancelled` in place of a result that was cut short. */
export async function solveWhole(spec: Spec, options: SolveOptions): Promise<Result> {
  const result = await solve(spec, options);
  if (result.status === "cancelled") throw new Cancelled();
  return result;
}

export function withParareal(spec: Spec, changes: Partial<Spec["parareal"]>): Spec {
  return { ...spec, parareal: { ...spec.parareal, ...changes } };
}

/** The start of a run: the same mesh and step, in fewer or shorter windows. */
export function opening(spec: Spec, windows: number, stepsPerWindow: number): Spec {
  const steps = windows * stepsPerWindow;
  return {
    ...withParareal(spec, { stepsPerWindow }),
    problem: { ...spec.problem, endTime: (spec.problem.endTime * steps) / spec.grid.steps },
    grid: { ...spec.grid, steps },
    // Snapshots may lie beyond its end.
    output: spec.output?.probes && { ...spec.output, times: undefined },
  };
}

/** Where a run with these options would compute. */
export function findEngine(spec: Spec, options: MachineOptions): Promise<Engine> {
  return withSweeper(spec, options, async (sweeper) => sweeper.engine);
}

async function withSweeper<T>(
  spec: Spec,
  options: MachineOptions,
  use: (sweeper: Propagator, history: Float64Array) => Promise<T>,
): Promise<T> {
  const plan = planRun(spec);
  const backends = new BackendChoice(plan, options);
  try {
    await backends.open();
    return await use(backends.current, plan.history);
  } finally {
    backends.dispose();
  }
}

/** Times brief sweeps of the spec's own problem, at each window count and in each arithmetic that a run would use. */
export async function measureSweeps(
  spec: Spec,
  options: MachineOptions,
  windowCounts: number[],
  onProgress?: (fraction: number) => void,
): Promise<Costs> {
  const { backend, precision } = await findEngine(spec, options);
  const arithmetics = precision === "adaptive" ? (["single", "double"] as const) : [precision];
  const tables = arithmetics.map((): SweepCost[] => []);
  // The CPU's workers start with the first sweep that is large enough, and too late to help with it.
  if (backend === "cpu")
    await measureSweep(spec, { ...options, backend }, Math.max(...windowCounts), "double");
  for (const [index, windows] of windowCounts.entries()) {
    onProgress?.(index / windowCounts.length);
    for (const [table, arithmetic] of arithmetics.entries())
      tables[table].push(await measureSweep(spec, { ...options, backend }, windows, arithmetic));
  }
  return { single: tables[0], double: tables[tables.length - 1] };
}

/** Two sweeps, one short and one long, tell the overhead from the steps. */
async function measureSweep(
  spec: Spec,
  options: MachineOptions,
  windows: number,
  arithmetic: "single" | "double",
): Promise<SweepCost> {
  const yielder = new Yielder(options.signal);
  const times = new Map<number, number>();
  const probe = async (sweeper: Propagator, history: Float64Array): Promise<number> => {
    await yielder.pause();
    const levels = new Float64Array(windows * history.length);
    for (let n = 0; n < windows; n++) levels.set(history, n * history.length);
    const started = performance.now();
    const { setup } = await sweeper.sweep({
      first: 0,
      end: windows,
      levels,
      arithmetic,
      yielder,
    });
    return Math.max(performance.now() - started - setup, BRIEFEST);
  };
  const time = async (steps: number): Promise<number> => {
    const best = async (...given: Parameters<typeof probe>): Promise<number> =>
      Math.min(await probe(...given), await probe(...given));
    const milliseconds =
      times.get(steps) ?? (await withSweeper(opening(spec, windows, steps), options, best));
    times.set(steps, milliseconds);
    return milliseconds;
  };

  const longest = Math.max(Math.floor(spec.grid.steps / windows), spec.parareal.order);
  const few = Math.min(FEWEST_STEPS, longest);
  const brief = await time(few);
  const many = await fitSize(few, longest, Math.max(PROBE_MILLISECONDS, 4 * brief), time);
  const long = await time(many);
  // Noise can make the longer sweep look no dearer, or dearer than its share.
  const step =
    long > brief && many > few ? Math.min((long - brief) / (many - few), long / many) : long / many;
  return { windows, step, overhead: Math.max(long - step * many, 0) };
}

/** The milliseconds of assembly and prediction, with which every run opens. */
export function measureSetup(spec: Spec): number {
  const time = (): number => {
    const started = performance.now();
    forecast(planRun(spec));
    return performance.now() - started;
  };
  return Math.min(time(), time(), time());
}

/** The milliseconds of one window's guess, and of its coarse steps and correction in an iteration, on the host. */
export async function measureCoarse(
  spec: Spec,
  signal?: AbortSignal,
): Promise<Pick<Workload, "coarseCost" | "guessCost">> {
  const { steps } = spec.grid;
  const length = Math.min(spec.parareal.coarse === "fitted" ? FITTED_STEPS : FEWEST_STEPS, steps);
  const windows = Math.min(
    Math.max(Math.floor(2 ** 18 / (listedNodes(spec) * length)), 8),
    64,
    Math.floor(steps / length),
  );
  const brief = withParareal(opening(spec, windows, length), {
    relaxation: "F",
    maxIterations: COARSE_ITERATIONS,
  });
  const costs = { coarseCost: Number.POSITIVE_INFINITY, guessCost: Number.POSITIVE_INFINITY };
  const deadline = performance.now() + COARSE_MILLISECONDS;
  for (let attempt = 0; attempt < 3 && performance.now() < deadline; attempt++) {
    let guess = 0;
    const onIteration = ({ k, timings }: IterationEvent): void => {
      if (k === 0) guess = timings.coarse;
    };
    const { timings, iterations } = await solveWhole(brief, {
      backend: "cpu",
      threads: 1,
      signal,
      onIteration,
    });
    const turns = iterations.slice(1).reduce((sum, { k }) => sum + windows - k + 1, 0);
    costs.guessCost = Math.min(costs.guessCost, guess / windows);
    costs.coarseCost = Math.min(costs.coarseCost, (timings.coarse - guess) / Math.max(turns, 1));
  }
  return costs;
}
