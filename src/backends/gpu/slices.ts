import { BackendError } from "../../errors.ts";
import { bindBuffers, checked, MAP_READ } from "../../gpu/commands.ts";
import type { Yielder } from "../../yielder.ts";
import type { Budget } from "./budget.ts";
import { BINDINGS, JOB, REPORT, REPORT_CUT_SHORT, REPORT_FAILED } from "./layouts.ts";
import type { BufferName, Workspace } from "./workspace.ts";

const TIMESTAMP_BYTES = 16;

/** A driver ended a kernel's loops before they were done. */
export class CutShortError extends BackendError {}

/** A stretch of a buffer, in bytes. */
export interface Range {
  name: BufferName;
  offset: number;
  size: number;
}

/** Dispatches that are submitted together, each with this budget. */
interface Slice {
  budget: number;
  dispatches: number;
}

/** A kernel whose inputs are on the device. */
export interface Launch extends Budget {
  pipeline: GPUComputePipeline;
  workgroups: number;
  /** Windows in a slot. */
  lanes: number;
  /** The steps of each window in the dispatch. */
  steps: Uint32Array;
  reports: Range;
  /** What to read back at the end. */
  outputs: Range[];
  timestamps: boolean;
}

/** A kernel's milliseconds, summed over its sweeps. */
export interface Tally {
  /** Packing states and moving them. */
  transfer: number;
  /** In the kernel, by the device's own clock. */
  device: number;
}

/**
 * Dispatches a kernel in slices until every window has finished or failed, then hands `receive` the
 * outputs and the failed windows' places. A slice that can finish reads back everything at once.
 */
export async function runInSlices(
  workspace: Workspace,
  launch: Launch,
  tally: Tally,
  yielder: Yielder,
  onProgress: (fraction: number) => void,
  receive: (outputs: Float32Array[], failed: Set<number>) => void,
): Promise<void> {
  const { pace, passBudget, steps } = launch;
  const total = steps.reduce((sum, count) => sum + count, 0);
  const left = steps.slice();
  const failed = new Set<number>();
  for (let isDone = false; !isDone; ) {
    const mostLeft = left.reduce((most, count) => Math.max(most, count), 0);
    const working = left.reduce((count, steps) => count + Number(steps > 0), 0);
    const slice = planSlice(launch, pace.budget(working), mostLeft);
    const canFinish = slice.budget * slice.dispatches >= mostLeft * passBudget;
    const ranges = canFinish ? [launch.reports, ...launch.outputs] : [launch.reports];
    const { staging, bytes, elapsed, finishedAt } = await submit(workspace, launch, slice, ranges);
    try {
      const words = new Uint32Array(bytes, TIMESTAMP_BYTES, launch.reports.size / 4);
      const { most, sum } = readReports(launch, words, left, failed);
      if (most > 0) pace.learn(elapsed, most, sum / most);
      const [begin, end] = new BigInt64Array(bytes, 0, 2);
      tally.device += launch.timestamps ? Number(end - begin) / 1e6 : 0;

      isDone = canFinish && left.every((count) => count === 0);
      let offset = TIMESTAMP_BYTES + launch.reports.size;
      const view = ({ size }: Range): Float32Array => {
        offset += size;
        return new Float32Array(bytes, offset - size, size / 4);
      };
      if (isDone) receive(launch.outputs.map(view), failed);
    } finally {
      staging.unmap();
    }
    tally.transfer += performance.now() - finishedAt;
    onProgress(1 - left.reduce((sum, count) => sum + count, 0) / (total || 1));
    if (yielder.due()) await yielder.pause();
  }
}

/** Spends what the pace allows, in as many dispatches as a driver's limit on loops makes necessary. */
function planSlice(
  { largestBudget, grain, passBudget, usualPasses }: Budget,
  allowed: number,
  stepsLeft: number,
): Slice {
  const budget = Math.max(Math.floor(Math.min(allowed, largestBudget) / grain), 1) * grain;
  const needed = Math.ceil(((usualPasses * stepsLeft + 1) * passBudget) / budget);
  return { budget, dispatches: Math.min(Math.max(Math.floor(allowed / budget), 1), needed) };
}

/** Updates the steps left and the failures. Returns the most budget that a window spent, and the sum over them. */
function readReports(
  { steps, lanes }: Launch,
  words: Uint32Array,
  left: Uint32Array,
  failed: Set<number>,
): { most: number; sum: number } {
  let [most, sum] = [0, 0];
  for (let place = 0; place < steps.length; place++) {
    if (left[place] === 0) continue;
    const at = REPORT.end * (place - (place % lanes)) + (place % lanes);
    const finished = words[at + REPORT.stepsFinished * lanes];
    const spent = words[at + REPORT.budgetSpent * lanes];
    if (finished === REPORT_CUT_SHORT || spent === 0)
      throw new CutShortError("The GPU driver cut a kernel short");
    if (finished === REPORT_FAILED) failed.add(place);
    left[place] = finished === REPORT_FAILED ? 0 : steps[place] - finished;
    most = Math.max(most, spent);
    sum += spent;
  }
  return { most, sum };
}

/** One slice. `bytes` holds the timestamps and then the ranges, until `staging` is unmapped. */
function submit(
  workspace: Workspace,
  launch: Launch,
  { budget, dispatches }: Slice,
  ranges: Range[],
): Promise<{ staging: GPUBuffer; bytes: ArrayBuffer; elapsed: number; finishedAt: number }> {
  const { gpu } = workspace;
  const { device } = gpu;
  return checked(gpu, "running a fine sweep", async () => {
    const sizeOf = (parts: Range[]): number => parts.reduce((sum, { size }) => sum + size, TIMESTAMP_BYTES);
    const staging = workspace.buffer("staging", sizeOf([launch.reports, ...launch.outputs]));
    const buffers = BINDINGS.map((name) => workspace.buffer(name));
    const querySet = launch.timestamps ? workspace.querySet() : null;
    device.queue.writeBuffer(workspace.buffer("parameters"), 4 * JOB.budget, Uint32Array.of(budget));

    const encoder = device.createCommandEncoder();
    encoder.clearBuffer(workspace.buffer("reports"));
    const pass = encoder.beginComputePass(
      querySet ? { timestampWrites: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 } } : {},
    );
    pass.setPipeline(launch.pipeline);
    pass.setBindGroup(0, bindBuffers(device, launch.pipeline, buffers));
    for (let turn = 0; turn < dispatches; turn++) pass.dispatchWorkgroups(launch.workgroups);
    pass.end();
    if (querySet) {
      encoder.resolveQuerySet(querySet, 0, 2, workspace.buffer("timestamps"), 0);
      encoder.copyBufferToBuffer(workspace.buffer("timestamps"), 0, staging, 0, TIMESTAMP_BYTES);
    }
    ranges.forEach(({ name, offset, size }, index) => {
      encoder.copyBufferToBuffer(
        workspace.buffer(name),
        offset,
        staging,
        sizeOf(ranges.slice(0, index)),
        size,
      );
    });

    const startedAt = performance.now();
    device.queue.submit([encoder.finish()]);
    const [finishedAt] = await Promise.all([
      device.queue.onSubmittedWorkDone().then(() => performance.now()),
      staging.mapAsync(MAP_READ, 0, sizeOf(ranges)),
    ]);
    const bytes = staging.getMappedRange(0, sizeOf(ranges));
    return { staging, bytes, elapsed: finishedAt - startedAt, finishedAt };
  });
}
