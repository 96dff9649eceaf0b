import type { Gpu } from "../../devices/gpu/device.ts";
import { TIMESTAMP_BYTES } from "../../devices/gpu/slices.ts";
import { BackendError } from "../../errors.ts";
import { type Batch, stretchesInBatch } from "./batch.ts";
import type { FineProgram } from "./fine-program.ts";
import { describeKernel, type FineShape, windowsPerTile } from "./kernels/index.ts";
import { JOB_BYTES, REPORT } from "./layouts.ts";
import { recorderBytes } from "./recorder.ts";
import { TIME_VALUE_BYTES } from "./time-table.ts";
import { WindowTable } from "./window-table.ts";

/** Larger buffers would gain nothing, and the host holds a copy of some. */
const LARGEST_BUFFER = 2 ** 27;

/** The bytes that one window takes in each buffer. */
export function bytesPerWindow(
  program: FineProgram,
  shape: FineShape,
): Record<"parameters" | "levels" | "states" | "scratch" | "reports" | "saved", number> {
  const { plan } = program;
  const { size } = plan.space;
  return {
    parameters: 4 * WindowTable.wordsPerWindow(program) + JOB_BYTES,
    levels: Float64Array.BYTES_PER_ELEMENT * plan.history.length,
    states: 4 * size * program.statePlanes,
    scratch: 4 * size * program.scratchPlanes,
    reports: 4 * REPORT.end,
    saved: describeKernel(program, shape).savedBytes,
  };
}

/** How many tiles the device's limits allow in one dispatch. */
export function tilesPerBatch(gpu: Gpu, program: FineProgram, shape: FineShape): number {
  const { levels, reports, ...others } = bytesPerWindow(program, shape);
  // These two come back through one buffer, behind the timestamps. Records get half of it.
  const staged = (levels + reports + TIMESTAMP_BYTES) * (program.plan.recordings.length > 0 ? 2 : 1);
  const bytes = Math.max(staged, ...Object.values(others)) * windowsPerTile(program, shape);
  return Math.min(Math.floor(largestBuffer(gpu) / bytes), gpu.limits.workgroups);
}

function largestBuffer({ limits }: Gpu): number {
  return Math.min(limits.bytes, LARGEST_BUFFER);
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
  const batchesOf = (steps: number): Batch[] => {
    const batches: Batch[] = [];
    for (let firstWindow = 0; firstWindow < windows.count; firstWindow += width) {
      for (let firstStep = 0; firstStep < longest; firstStep += steps)
        batches.push({ firstWindow, width, firstStep, steps });
    }
    return batches;
  };
  const recordsTooMuch = (batch: Batch): boolean =>
    recorderBytes(program.plan, stretchesInBatch(windows, batch)) > largestBuffer(gpu) / 2;

  let steps = Math.max(1, Math.min(Math.floor(largestBuffer(gpu) / bytesPerStep), longest));
  while (steps > 1 && batchesOf(steps).some(recordsTooMuch)) steps = Math.ceil(steps / 2);
  return batchesOf(steps).filter(({ firstWindow }) => firstWindow + width > first && firstWindow < end);
}
