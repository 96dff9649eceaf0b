import type { BufferRange } from "../../devices/gpu/slices.ts";
import { type Sweep, timeAfter } from "../../stepping/propagator.ts";
import type { Batch } from "./batches.ts";
import { mostSteps } from "./groups.ts";
import type { CompiledKernel, Load, Passes, PlacedWindow } from "./kernel.ts";
import { Recorder } from "./recorder.ts";
import type { Workspace } from "./workspace.ts";

export interface LaunchRequest {
  sweep: Sweep;
  /** Which windows to step, by their indices in the workload. */
  isWanted(index: number): boolean;
  /** Whether to scale their values down, to leave them room to grow. */
  needsRoom: boolean;
  /** Takes each window that fails. Its levels stay as they were. */
  onFailure(index: number, hasSettledStep: boolean): void;
}

/** Scales the wanted windows of a batch and sends them to the device. Null if none can take a step. */
export function launch(
  workspace: Workspace,
  { kernel, indices, jobs }: Batch<CompiledKernel>,
  request: LaunchRequest,
  mostIterations: number,
): Launch | null {
  const { plan, tile, timeFormulas } = kernel;
  const { sweep, needsRoom } = request;
  const length = plan.order * plan.space.size;
  const windows: PlacedWindow[] = [];
  let firstWindow = 0;
  for (const [row, job] of jobs.entries()) {
    const index = indices[row];
    if (job.to === job.from || !request.isWanted(index)) continue;
    // A window keeps its lane and its neighbours in every sweep.
    if (windows.length === 0) firstWindow = row - (row % tile);
    const levels = sweep.levels.subarray((index - sweep.first) * length, (index - sweep.first + 1) * length);
    const columns = [row * timeFormulas.length, (row + 1) * timeFormulas.length] as const;
    const scaled = kernel.scaleWindow({
      levels,
      endTime: timeAfter(job, job.to),
      timeMagnitudes: workspace.times?.magnitudes.subarray(...columns) ?? new Float64Array(),
      isTimeUndefined: workspace.times?.isUndefined.subarray(...columns) ?? new Uint8Array(),
      needsRoom,
    });
    if (scaled) windows.push({ ...scaled, index, place: row - firstWindow, job, levels });
    else request.onFailure(index, false);
  }
  if (windows.length === 0) return null;

  const places = tile * Math.ceil((windows[windows.length - 1].place + 1) / tile);
  const load = { workspace, windows, places, firstWindow, batchSteps: mostSteps(jobs), mostIterations };
  return new Launch(kernel, load, request);
}

/** Windows on the device, and how far each has come. */
export class Launch {
  readonly passes: Passes;
  /** By position in `windows`. */
  readonly stepsLeft: number[];
  isDone = false;
  private readonly kernel: CompiledKernel;
  private readonly windows: PlacedWindow[];
  private readonly recorder: Recorder;
  private readonly request: LaunchRequest;
  /** For each position that has failed, whether it got past a step. */
  private readonly failures = new Map<number, boolean>();

  /** Sends the load to the device. */
  constructor(kernel: CompiledKernel, load: Load, request: LaunchRequest) {
    const { workspace, windows, places } = load;
    const jobs = windows.map(({ job }) => job);
    workspace.send(kernel, places);
    this.recorder = new Recorder(workspace.buffers, kernel.plan, request.sweep, jobs);
    this.passes = kernel.send(load);
    this.kernel = kernel;
    this.windows = windows;
    this.request = request;
    this.stepsLeft = jobs.map(({ from, to }) => to - from);
  }

  /** The positions of the windows that have steps left. */
  get working(): number[] {
    return [...this.stepsLeft.keys()].filter((position) => this.stepsLeft[position] > 0);
  }

  /** Returns what to read back after a slice: the progress, and then perhaps the records and the levels. */
  encodeOutputs(encoder: GPUCommandEncoder, mayFinish: boolean): BufferRange[] {
    const { passes, recorder } = this;
    return [passes.progress, ...(mayFinish ? [...recorder.ranges, ...passes.encodeResults(encoder)] : [])];
  }

  /** Reads those ranges. Returns the units that each working window took. */
  read(bytesOf: (range: number) => ArrayBuffer, hasResults: boolean): number[] {
    const { working, stepsLeft } = this;
    const progress = this.passes.readProgress(new Uint32Array(bytesOf(0)), working);
    for (const [k, { stepsDone, hasFailed }] of progress.entries()) {
      const { job } = this.windows[working[k]];
      stepsLeft[working[k]] = hasFailed ? 0 : job.to - job.from - stepsDone;
      if (hasFailed) this.failures.set(working[k], stepsDone > 0);
    }
    this.isDone = hasResults && stepsLeft.every((steps) => steps === 0);
    if (this.isDone) this.receive((range) => bytesOf(range + 1));
    return progress.map(({ spent }) => spent);
  }

  private receive(bytesOf: (range: number) => ArrayBuffer): void {
    const { windows, recorder, request, failures } = this;
    const { space, order } = this.kernel.plan;
    const passed = [...windows.keys()].filter((position) => !failures.has(position));
    this.passes.readResults((range) => bytesOf(recorder.ranges.length + range), passed);
    const records = new Float32Array(recorder.ranges.length > 0 ? bytesOf(0) : new ArrayBuffer(0));
    for (const position of passed) {
      const { job, levels, scales } = windows[position];
      // The host has the boundary values to float64.
      const newLevels = request.sweep.arithmetic === "difference" ? 0 : Math.min(order, job.to - job.from);
      for (let level = 0; level < newLevels; level++)
        space.imposeDirichlet(levels.subarray(level * space.size), timeAfter(job, job.to - level));
      recorder.receive(position, records, scales, levels);
    }
    for (const [position, hasSettledStep] of failures)
      request.onFailure(windows[position].index, hasSettledStep);
  }
}
