import { BackendError } from "../../errors.ts";
import { DeviceLostError, type Gpu } from "../../gpu/device.ts";
import type { Yielder } from "../../yielder.ts";
import { FineKernel } from "./kernel.ts";
import type { Program } from "./program.ts";
import type { Shape } from "./shape.ts";
import type { Workspace } from "./workspace.ts";

/** A sweep of fewer nodes times steps is over before any timing could pay for itself. */
const SMALLEST_TUNED_SWEEP = 2 ** 24;
/**
 * Further shapes are tried for as long as one sweep will take, plus this many milliseconds. A GPU's
 * sweeps are brief but its runs come again; a software adapter compiles a scan for seconds.
 */
const ALLOWANCE = { hardware: 500, software: -3000 };
/** A GPU's driver compiles several shaders in the time of one. */
const COMPILED_TOGETHER = 4;
const TRIAL_MILLISECONDS = 20;

/** By device and kind of sweep: the shapes, fastest first. */
const rankings = new WeakMap<Gpu, Map<string, Shape[]>>();

/** The fastest of `shapes` that the device will compile. Their order is a first guess. */
export async function chooseKernel(
  workspace: Workspace,
  program: Program,
  shapes: Shape[],
  yielder: Yielder,
): Promise<FineKernel> {
  const { space, windows } = program.plan;
  const known = rankings.get(workspace.gpu) ?? new Map<string, Shape[]>();
  rankings.set(workspace.gpu, known);
  const sizes = [space.system.nodes, windows.count, 200 + program.formula.cost].map((size) =>
    Math.round(Math.log2(size)),
  );
  const key = JSON.stringify([shapes, sizes, program.statePlanes, program.scratchPlanes, program.isDirect]);
  const isWorthTiming = shapes.length > 1 && space.system.nodes * windows.steps >= SMALLEST_TUNED_SWEEP;
  if (isWorthTiming && !known.has(key)) known.set(key, await rank(workspace, program, shapes, yielder));

  let refusal: BackendError | undefined;
  for (const shape of known.get(key) ?? shapes) {
    const kernel = await yielder.race(tryToCompile(workspace, program, shape));
    if (kernel instanceof FineKernel) return kernel;
    refusal = kernel;
  }
  throw refusal;
}

/** Times the shapes in turn on the run's own problem. Those that there was no time for come last. */
async function rank(
  workspace: Workspace,
  program: Program,
  shapes: Shape[],
  yielder: Yielder,
): Promise<Shape[]> {
  const { software } = workspace.gpu.adapter;
  const early = shapes.slice(0, software ? 1 : COMPILED_TOGETHER);
  await yielder.race(Promise.all(early.map((shape) => tryToCompile(workspace, program, shape))));

  const times = new Map<Shape, number>();
  let deadline = Number.POSITIVE_INFINITY;
  for (const shape of shapes) {
    if (performance.now() > deadline) break;
    const kernel = await yielder.race(tryToCompile(workspace, program, shape));
    if (!(kernel instanceof FineKernel)) continue;
    const time = await timeStep(kernel, program, yielder);
    times.set(shape, time);
    const allowed =
      time * program.plan.windows.stepsPerWindow + ALLOWANCE[software ? "software" : "hardware"];
    if (times.size === 1) deadline = performance.now() + allowed;
  }
  const timeOf = (shape: Shape): number => times.get(shape) ?? Number.MAX_VALUE;
  return shapes.toSorted((a, b) => timeOf(a) - timeOf(b));
}

/** A driver that refuses one shader may well take another. */
function tryToCompile(
  workspace: Workspace,
  program: Program,
  shape: Shape,
): Promise<FineKernel | BackendError> {
  return FineKernel.compile(workspace, program, shape).catch((error) => {
    if (error instanceof BackendError && !(error instanceof DeviceLostError)) return error;
    throw error;
  });
}

/** The milliseconds of one step in every window, all started from the initial state. */
async function timeStep(
  kernel: FineKernel,
  { plan, arithmetic }: Program,
  yielder: Yielder,
): Promise<number> {
  const { history, windows } = plan;
  const levels = new Float64Array(windows.count * history.length);
  for (let n = 0; n < windows.count; n++) levels.set(history, n * history.length);
  const trial = async (steps: number): Promise<number> => {
    const started = performance.now() - kernel.tally.transfer;
    await kernel.sweep({ first: 0, end: windows.count, levels, arithmetic, frames: null, yielder }, steps);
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
