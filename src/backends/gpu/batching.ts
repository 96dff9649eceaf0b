import { BackendError } from "../../errors.ts";
import type { Gpu } from "../../gpu/device.ts";
import { TIMESTAMP_BYTES } from "../../gpu/slices.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import type { Batch } from "./batch.ts";
import type { FineProgram } from "./fine-program.ts";
import { describeKernel, type FineShape, windowsPerTile } from "./kernels/index.ts";
import { JOB_BYTES, REPORT } from "./layouts.ts";
import { TIME_VALUE_BYTES } from "./time-table.ts";
import { WindowTable } from "./window-table.ts";

/** Larger buffers would gain nothing, and the host holds a copy of some. */
const LARGEST_BUFFER = 2 ** 27;

/** The most rows that a window has in the picture. */
export function frameRows({ windows, layout }: RunPlan): number {
  if (!layout) return 0;
  return Math.max(layout.firstRow(1), layout.rows - layout.firstRow(windows.count - 1));
}

/** The bytes that one window takes in each buffer. */
export function bytesPerWindow(
  program: FineProgram,
  shape: FineShape,
): Record<"parameters" | "levels" | "states" | "scratch" | "frames" | "reports" | "saved", number> {
  const { plan } = program;
  const { size } = plan.space;
  return {
    parameters: 4 * WindowTable.wordsPerWindow(program) + JOB_BYTES,
    levels: Float64Array.BYTES_PER_ELEMENT * plan.history.length,
    states: 4 * size * program.statePlanes,
    scratch: 4 * size * program.scratchPlanes,
    frames: 8 * frameRows(plan) * (plan.layout?.columns ?? 0),
    reports: 4 * REPORT.end,
    saved: describeKernel(program, shape).savedBytes,
  };
}

/** How many tiles the device's limits allow in one dispatch. */
export function tilesPerBatch({ limits }: Gpu, program: FineProgram, shape: FineShape): number {
  const { levels, frames, reports, ...others } = bytesPerWindow(program, shape);
  // These three come back through one buffer, behind the timestamps.
  const bytes =
    Math.max(levels + frames + reports + TIMESTAMP_BYTES, ...Object.values(others)) *
    windowsPerTile(program, shape);
  return Math.min(Math.floor(Math.min(limits.bytes, LARGEST_BUFFER) / bytes), limits.workgroups);
}

/** Cuts the windows from `first` up to `end` into batches that fit. A window is in the same batches in every sweep. */
export function splitIntoBatches(
  gpu: Gpu,
  program: FineProgram,
  shape: FineShape,
  first: number,
  end: number,
  mostSteps: number = Number.POSITIVE_INFINITY,
): Batch[] {
  const { windows } = program.plan;
  const tile = windowsPerTile(program, shape);
  const width = tile * Math.min(tilesPerBatch(gpu, program, shape), Math.ceil(windows.count / tile));
  if (width === 0)
    throw new BackendError("One window does not fit in this GPU's buffers; lower grid.elements");
  const longest = Math.min(Math.max(windows.stepsPerWindow, windows.length(windows.count - 1)), mostSteps);
  const bytesPerStep = TIME_VALUE_BYTES * Math.min(width, windows.count) * program.timeFormulas.length;
  const fitting = Math.floor(Math.min(gpu.limits.bytes, LARGEST_BUFFER) / bytesPerStep);
  const steps = Math.max(1, Math.min(fitting, longest));

  const batches: Batch[] = [];
  for (let firstWindow = first - (first % width); firstWindow < end; firstWindow += width) {
    for (let firstStep = 0; firstStep < longest; firstStep += steps)
      batches.push({ firstWindow, width, firstStep, steps });
  }
  return batches;
}
