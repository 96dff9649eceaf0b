import { type Gpu, SAFE_ITERATIONS } from "../../devices/gpu/device.ts";
import { compilePipeline } from "../../devices/gpu/pipelines.ts";
import type { Sweep } from "../../stepping/propagator.ts";
import { type Batch, stepsInBatch } from "./batch.ts";
import { splitIntoBatches } from "./batching.ts";
import { type FineProgram, kernelSource } from "./fine-program.ts";
import type { FineShape } from "./kernels/index.ts";
import { type LaunchRequest, launch } from "./launch.ts";
import { compilePacking } from "./packing.ts";
import { CutShortError, WindowSlices } from "./window-slices.ts";
import type { Workspace } from "./workspace.ts";

/** No driver is known to stop loops this short, so a kernel that is cut short even then is broken. */
const FEWEST_ITERATIONS = 1000;

/** A program, compiled in one shape. */
export interface FineKernel {
  program: FineProgram;
  shape: FineShape;
  pipeline: GPUComputePipeline;
  /** What converts states for it. All kernels on a device share one. */
  packing: GPUComputePipeline;
  /** Whether it has got past a step of some window, in this run. */
  hasSettledStep: boolean;
}

export async function compileKernel(gpu: Gpu, program: FineProgram, shape: FineShape): Promise<FineKernel> {
  const [pipeline, packing] = await Promise.all([
    compilePipeline(gpu, shape.kernel, kernelSource(program, shape)),
    compilePacking(gpu),
  ]);
  return { program, shape, pipeline, packing, hasSettledStep: false };
}

/** Sweeps batch by batch, and returns the windows that failed, in order. A trial takes only `mostSteps` of each. */
export async function sweepWith(
  workspace: Workspace,
  kernel: FineKernel,
  sweep: Sweep,
  mostSteps?: number,
): Promise<number[]> {
  const { program, shape } = kernel;
  const batches = splitIntoBatches(workspace.gpu, program, shape, sweep.first, sweep.end, mostSteps);
  const failed = new Set<number>();
  for (const [index, batch] of batches.entries()) {
    const windows = windowsToStep(program, sweep, batch).filter((window) => !failed.has(window));
    if (windows.length === 0) continue;
    const times = program.readsTimes ? await workspace.times(batch, sweep.yielder) : null;
    if (times && index + 1 < batches.length) workspace.prepareTimes(batches[index + 1]);

    const request = { kernel, sweep, batch, times, windows, needsRoom: false };
    const onProgress = (fraction: number): void => sweep.onProgress?.((index + fraction) / batches.length);
    const doubtful = await stepWindows(workspace, request, onProgress);
    // A failure may be no more than values that outgrew their scale.
    for (const window of await stepWindows(workspace, { ...request, windows: doubtful, needsRoom: true }))
      failed.add(window);
  }
  return [...failed].sort((a, b) => a - b);
}

function windowsToStep({ plan }: FineProgram, sweep: Sweep, batch: Batch): number[] {
  const windows = [];
  const end = Math.min(sweep.end, batch.firstWindow + batch.width);
  for (let window = Math.max(sweep.first, batch.firstWindow); window < end; window++)
    if (stepsInBatch(plan.windows, batch, window) > 0) windows.push(window);
  return windows;
}

/** Returns the windows that failed, whose levels stay as they were. Loops that a driver ends early are run again, shorter. */
async function stepWindows(
  workspace: Workspace,
  request: LaunchRequest,
  onProgress?: (fraction: number) => void,
): Promise<number[]> {
  if (request.windows.length === 0) return [];
  const { limits } = workspace.gpu;
  const { yielder } = request.sweep;
  for (let most = limits.iterations; ; most = Math.min(most / 2, SAFE_ITERATIONS)) {
    const launched = await workspace.send(yielder, () => launch(workspace, request));
    try {
      const slices = new WindowSlices(launched, most);
      await workspace.slices.run(slices, yielder, onProgress);
      request.kernel.hasSettledStep ||= slices.hasSettledStep;
      limits.iterations = Math.min(limits.iterations, most);
      return launched.failed;
    } catch (error) {
      if (!(error instanceof CutShortError) || most < FEWEST_ITERATIONS) throw error;
    }
  }
}
