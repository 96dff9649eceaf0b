import type { Pacer } from "../../parareal/pacer.ts";
import type { Gpu } from "./device.ts";
import { FineKernel } from "./kernel.ts";
import { kernelSource, type Program } from "./program.ts";
import type { Shape } from "./shape.ts";
import type { Workspace } from "./workspace.ts";

/** A sweep of fewer nodes times steps is over before any timing could pay for itself. */
const SMALLEST_TUNED_SWEEP = 2 ** 24;
/** Timing may take as long as one sweep will. A GPU's sweeps are brief and runs come again, so there it gets more. */
const HARDWARE_ALLOWANCE = 1000;
const TRIAL_MILLISECONDS = 40;
const REMEMBERED_PROGRAMS = 64;

/** By device and kind of sweep: the milliseconds of one step in all windows, for the shapes timed so far. */
const timings = new WeakMap<Gpu, Map<string, number[]>>();

/** Times the shapes in turn on the run's own problem, for as long as that is worth it, and returns the fastest. */
export async function chooseKernel(
  workspace: Workspace,
  program: Program,
  shapes: Shape[],
  pacer: Pacer,
): Promise<FineKernel> {
  const { gpu } = workspace;
  const { model, windows } = program.plan;
  const compile = (shape: Shape): Promise<FineKernel> =>
    pacer.race(FineKernel.compile(workspace, program, shape));
  if (shapes.length === 1 || model.system.nodes * model.spec.grid.steps < SMALLEST_TUNED_SWEEP)
    return compile(shapes[0]);

  const key =
    JSON.stringify([shapes, model.system.nodes, Math.ceil(Math.log2(windows.count))]) +
    kernelSource(program, shapes[0]);
  const known = timings.get(gpu) ?? new Map<string, number[]>();
  if (known.size >= REMEMBERED_PROGRAMS) known.clear();
  let times = known.get(key);
  if (!times) {
    times = [await timeStep(await compile(shapes[0]), program, pacer)];
    const deadline =
      performance.now() + times[0] * windows.stepsPerWindow + (gpu.adapter.software ? 0 : HARDWARE_ALLOWANCE);
    // Software adapters compile a scan for seconds, so a start is made only where that fits too.
    const margin = gpu.adapter.software ? 3000 : 0;
    while (times.length < shapes.length && performance.now() + margin < deadline) {
      times.push(await timeStep(await compile(shapes[times.length]), program, pacer));
    }
    timings.set(gpu, known.set(key, times));
  }
  return compile(shapes[times.indexOf(Math.min(...times))]);
}

/** The milliseconds of one step in every window, all started from the initial state. */
async function timeStep(kernel: FineKernel, { plan, arithmetic }: Program, pacer: Pacer): Promise<number> {
  const { model, windows } = plan;
  const levels = new Float64Array(windows.count * model.history.length);
  for (let n = 0; n < windows.count; n++) levels.set(model.history, n * model.history.length);
  const trial = async (steps: number): Promise<number> => {
    const started = performance.now() - kernel.tally.transfer;
    await kernel.sweep({ first: 0, end: windows.count, levels, arithmetic, frames: null, pacer }, steps);
    return performance.now() - kernel.tally.transfer - started;
  };
  // Some drivers compile at the first dispatch.
  await trial(1);
  for (
    let steps = Math.min(4, windows.stepsPerWindow);
    ;
    steps = Math.min(4 * steps, windows.stepsPerWindow)
  ) {
    const elapsed = await trial(steps);
    if (elapsed > TRIAL_MILLISECONDS || steps === windows.stepsPerWindow)
      return Math.min(elapsed, await trial(steps)) / steps;
  }
}
