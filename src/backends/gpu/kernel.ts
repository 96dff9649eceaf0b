import { checked } from "../../gpu/commands.ts";
import { SAFE_ITERATIONS } from "../../gpu/device.ts";
import { compilePipeline } from "../../gpu/pipelines.ts";
import type { Sweep } from "../../parareal/sweeper.ts";
import { imposeEnds } from "../../space/line/system.ts";
import { bytesPerWindow, frameRows, splitIntoBatches } from "./batches.ts";
import { budgetOf } from "./budget.ts";
import { describeJob } from "./job.ts";
import { JOB_BYTES } from "./layouts.ts";
import { type Placement, pack, unpack } from "./packing.ts";
import { kernelSource, type Program } from "./program.ts";
import { type Shape, windowsPerTile } from "./shape.ts";
import { CutShortError, type Launch, type Range, runInSlices, type Tally } from "./slices.ts";
import { type Batch, stepsInBatch } from "./tables.ts";
import { WindowTable } from "./window-table.ts";
import type { BufferName, Workspace } from "./workspace.ts";

/** One compiled kernel, and the host's side of its sweeps. */
export class FineKernel {
  readonly shape: Shape;
  readonly tally: Tally = { transfer: 0, device: 0 };
  /** Whether to fill in `tally.device`. It needs the device's `timestamp-query` feature. */
  timestamps = false;
  private readonly workspace: Workspace;
  private readonly program: Program;
  private readonly pipeline: GPUComputePipeline;

  private constructor(workspace: Workspace, program: Program, shape: Shape, pipeline: GPUComputePipeline) {
    this.workspace = workspace;
    this.program = program;
    this.shape = shape;
    this.pipeline = pipeline;
  }

  static async compile(workspace: Workspace, program: Program, shape: Shape): Promise<FineKernel> {
    const pipeline = await compilePipeline(workspace.gpu, shape.kernel, kernelSource(program, shape));
    return new FineKernel(workspace, program, shape, pipeline);
  }

  /** Returns the windows that failed, in order. A trial takes only the first `mostSteps` of each window. */
  async sweep(sweep: Sweep, mostSteps?: number): Promise<number[]> {
    const { program } = this;
    const batches = splitIntoBatches(
      this.workspace.gpu,
      program,
      this.shape,
      sweep.first,
      sweep.end,
      mostSteps,
    );
    const failed = new Set<number>();
    for (const [index, batch] of batches.entries()) {
      const windows: number[] = [];
      for (
        let n = Math.max(sweep.first, batch.firstWindow);
        n < Math.min(sweep.end, batch.firstWindow + batch.width);
        n++
      ) {
        if (!failed.has(n) && stepsInBatch(program.plan, batch, n) > 0) windows.push(n);
      }
      const onProgress = (fraction: number): void => sweep.onProgress?.((index + fraction) / batches.length);
      // A failure may be no more than values that outgrew their scale.
      const doubtful = await this.step(sweep, batch, windows, false, onProgress);
      for (const n of await this.step(sweep, batch, doubtful, true, () => {})) failed.add(n);
    }
    return [...failed].sort((a, b) => a - b);
  }

  /** Steps some windows of a batch, and returns those that failed. Their levels stay as they were. */
  private async step(
    sweep: Sweep,
    batch: Batch,
    windows: number[],
    haveOverflowed: boolean,
    onProgress: (fraction: number) => void,
  ): Promise<number[]> {
    if (windows.length === 0) return [];
    const { workspace, tally } = this;
    const { limits } = workspace.gpu;
    const started = performance.now();
    const { launch, origin, placements } = await checked(workspace.gpu, "sending it a fine sweep", () => {
      const uploaded = this.upload(sweep, batch, windows, haveOverflowed);
      tally.transfer += performance.now() - started;
      return uploaded;
    });
    const failures: number[] = [];
    try {
      await runInSlices(workspace, launch, tally, sweep.yielder, onProgress, ([states, frames], failed) => {
        windows.forEach((window, index) => {
          const placement = placements[index];
          if (failed.has(window - origin) || Number.isNaN(placement.scale)) failures.push(window);
          else this.receive(sweep, batch, window, window - origin, placement, states, frames);
        });
      });
    } catch (error) {
      if (!(error instanceof CutShortError) || limits.iterations < 1000) throw error;
      limits.iterations = Math.min(limits.iterations / 2, SAFE_ITERATIONS);
      return this.step(sweep, batch, windows, haveOverflowed, onProgress);
    }
    return failures;
  }

  /** Sends the tiles that hold `windows`. `origin` is the first window of the first of them. */
  private upload(
    sweep: Sweep,
    batch: Batch,
    windows: number[],
    haveOverflowed: boolean,
  ): { launch: Launch; origin: number; placements: Placement[] } {
    const { workspace, program, shape } = this;
    const { device } = workspace.gpu;
    const tile = windowsPerTile(shape);
    const origin = windows[0] - (windows[0] % tile);
    const count = tile * Math.ceil((windows[windows.length - 1] + 1 - origin) / tile);
    const bytes = bytesPerWindow(program, shape);
    for (const [name, size] of Object.entries(bytes))
      workspace.buffer(name as BufferName, size * batch.width);
    const range = (name: keyof typeof bytes): Range => ({
      name,
      offset: (origin - batch.firstWindow) * bytes[name],
      size: count * bytes[name],
    });

    const times = program.timeColumns > 0 || program.endsVary ? workspace.timeTable(batch) : null;
    const table = new WindowTable(program, workspace.mesh, times, batch);
    const packed = workspace.packingSpace(range("states").size / 4);
    const steps = new Uint32Array(count);
    const placements = windows.map((window): Placement => {
      const place = window - origin;
      const levels = this.levelsOf(sweep, window);
      const scale = table.enter(window, levels, haveOverflowed);
      const placement = {
        start: ((place - (place % tile)) * bytes.states) / 4 + (place % tile),
        stride: tile,
        scale,
      };
      pack(program, levels, packed, placement);
      steps[place] = Number.isNaN(scale) ? 0 : stepsInBatch(program.plan, batch, window);
      return placement;
    });
    workspace.upload("states", packed, range("states").offset);
    workspace.upload("parameters", table.values, JOB_BYTES);
    const lanes = shape.kernel === "thomas" ? 4 : 1;
    const firstTile = (origin - batch.firstWindow) / tile;
    workspace.upload("parameters", describeJob(program, workspace.mesh, batch.width / lanes, firstTile));
    const encoder = device.createCommandEncoder();
    encoder.clearBuffer(workspace.buffer("saved"));
    device.queue.submit([encoder.finish()]);

    const launch: Launch = {
      ...budgetOf(workspace.gpu, program, shape, this.pipeline),
      pipeline: this.pipeline,
      workgroups: count / tile,
      lanes,
      steps,
      reports: range("reports"),
      outputs: [range("states"), range("frames")],
      timestamps: this.timestamps,
    };
    return { launch, origin, placements };
  }

  /** Unpacks a window's levels, and its rows of the picture. */
  private receive(
    sweep: Sweep,
    batch: Batch,
    window: number,
    place: number,
    placement: Placement,
    states: Float32Array,
    frames: Float32Array,
  ): void {
    const { plan, arithmetic } = this.program;
    const { space, windows, layout } = plan;
    const levels = this.levelsOf(sweep, window);
    const before = windows.startingSteps(window) + batch.firstStep;
    const last = before + stepsInBatch(plan, batch, window);
    unpack(this.program, states, levels, placement, last - before);
    for (
      let level = 0;
      level < Math.min(windows.order, last - before) && arithmetic !== "difference";
      level++
    ) {
      const time = (windows.edge(window) + last - level) * windows.timeStep;
      imposeEnds(space.system, levels.subarray(level * space.system.nodes), time);
    }
    if (!layout || !sweep.frames) return;
    // The kernel records a step as it opens the next, so the last one is the host's.
    layout.record(sweep.frames, window, last, levels);
    for (const step of layout.keptSteps(window)) {
      if (step <= before || step >= last) continue;
      const row = layout.row(window, step);
      let from = 2 * (place * frameRows(plan) + row - layout.firstRow(window)) * layout.columns;
      for (let at = row * layout.columns; at < (row + 1) * layout.columns; at++, from += 2) {
        sweep.frames[at] = placement.scale * (frames[from] + frames[from + 1]);
      }
    }
  }

  private levelsOf({ levels, first }: Sweep, window: number): Float64Array {
    const { space, windows } = this.program.plan;
    const size = windows.order * space.system.nodes;
    return levels.subarray((window - first) * size, (window - first + 1) * size);
  }
}
