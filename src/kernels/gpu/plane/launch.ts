import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import type { BufferPool } from "../../../devices/gpu/buffer-pool.ts";
import type { BufferRange } from "../../../devices/gpu/slices.ts";
import type { Sweep } from "../../../stepping/propagator.ts";
import { Recorder, type Stretch } from "../recorder.ts";
import { tabulateTimeColumns } from "../time-columns.ts";
import { bytesPerWindow, PAIR_BYTES, ringLength, stateBytes, stretchOf } from "./batches.ts";
import type { DiffusionSolver } from "./diffusion-solver.ts";
import { timeColumnLength, valuesPerWindow } from "./job.ts";
import { type BufferName, PROGRESS, STAGE } from "./layouts.ts";
import type { PlaneProgram } from "./program.ts";

/** A batch of a sweep's windows. */
export interface LaunchRequest {
  program: PlaneProgram;
  solver: DiffusionSolver;
  sweep: Sweep;
  windows: number[];
  /** Whether to scale their values down, to leave them room to grow. */
  needsRoom: boolean;
}

/** Windows on the device, each at its place in the batch. Making it sends them there. */
export class Launch {
  /** Where their progress and their results will lie. */
  readonly progress: BufferRange;
  readonly outputs: BufferRange[];
  readonly stretches: Stretch[];
  private readonly request: LaunchRequest;
  private readonly buffers: BufferPool<BufferName>;
  private readonly recorder: Recorder;
  private readonly scales: number[][] = [];

  constructor(buffers: BufferPool<BufferName>, request: LaunchRequest) {
    const { program, solver, sweep, windows } = request;
    const { plan } = program;
    this.request = request;
    this.buffers = buffers;
    this.stretches = windows.map((window) => stretchOf(plan.windows, window));
    this.recorder = new Recorder(plan, sweep, this.stretches);
    const bytes = bytesPerWindow(program, solver);
    for (const [name, size] of Object.entries(bytes)) buffers.get(name as BufferName, size * windows.length);

    // The buffer may be longer than this batch needs, and the windows beyond it must do nothing.
    const progress = new Uint32Array(buffers.get("progress").size / 4);
    for (let at = PROGRESS.stage; at < progress.length; at += PROGRESS.end) progress[at] = STAGE.FAILED;
    const pairs = new Float32Array(2 * plan.space.size);
    for (const place of windows.keys()) this.send(place, progress.subarray(place * PROGRESS.end), pairs);
    buffers.write("progress", progress);
    this.progress = { buffer: buffers.get("progress"), offset: 0, size: 4 * PROGRESS.end * windows.length };

    const size = PAIR_BYTES * plan.history.length;
    const levels = windows.map((_, place) => ({
      buffer: buffers.get("states"),
      offset: place * stateBytes(program),
      size,
    }));
    this.outputs = [...levels, ...this.recorder.send(buffers)];
  }

  /** Gives the sweep the results of the windows at these places. `bytesOf` gives one of `outputs` by its index. */
  receive(places: number[], bytesOf: (output: number) => ArrayBuffer): void {
    const { program, windows } = this.request;
    const { space, windows: grid } = program.plan;
    const { nodes } = space.mesh;
    const hasRecords = this.outputs.length > windows.length;
    const records = new Float32Array(hasRecords ? bytesOf(windows.length) : new ArrayBuffer(0));
    for (const place of places) {
      const [levels, scales] = [this.levelsAt(place), this.scales[place]];
      const pairs = new Float32Array(bytesOf(place));
      for (let block = 0; block * nodes < levels.length; block++) {
        const scale = scales[block % scales.length];
        for (let i = block * nodes; i < (block + 1) * nodes; i++)
          levels[i] = scale * (pairs[2 * i] + pairs[2 * i + 1]);
      }
      // The host has the boundary values to float64.
      const { before, after } = this.stretches[place];
      const stepped = program.arithmetic === "difference" ? 0 : Math.min(grid.order, after - before);
      for (let level = 0; level < stepped; level++)
        space.imposeDirichlet(levels.subarray(level * space.size), grid.time(after - level));
      this.recorder.receive(place, records, scales, levels);
    }
  }

  /** Leaves a window whose states are not finite as failed. */
  private send(place: number, progress: Uint32Array, pairs: Float32Array): void {
    const { buffers } = this;
    const { program, needsRoom } = this.request;
    const { space, windows } = program.plan;
    const { before, after } = this.stretches[place];
    const steps = after - before;
    const times = tabulateTimeColumns({
      formulas: space.equation.timeColumns,
      timeStep: windows.timeStep,
      windows: [{ firstStep: before + 1, steps }],
      length: timeColumnLength(program),
    });
    const levels = this.levelsAt(place);
    const units = program.unitsOf(levels, times.magnitudes, needsRoom);
    if (!units) return;
    this.scales[place] = units.scales;

    const values = new Float32Array(2 * valuesPerWindow(program));
    for (const [index, value] of units.constants.entries())
      splitInto(values, 2 * index, 2 * index + 1, value);
    values.set(times.values, 2 * units.constants.length);
    buffers.write("windowValues", values, place * values.byteLength);

    const { nodes } = space.mesh;
    for (let level = 0; level < windows.order; level++) {
      for (const [species, scale] of units.scales.entries())
        for (let i = species * nodes; i < (species + 1) * nodes; i++)
          splitInto(pairs, 2 * i, 2 * i + 1, levels[level * space.size + i] / scale);
      const slot = (level + steps) % ringLength(program);
      buffers.write("states", pairs, place * stateBytes(program) + slot * pairs.byteLength);
    }

    progress[PROGRESS.stage] = STAGE.OPENING;
    progress[PROGRESS.step] = 1;
    progress[PROGRESS.steps] = steps;
    progress[PROGRESS.stepsBefore] = before;
    progress[PROGRESS.predictorLength] = windows.order - 1;
  }

  private levelsAt(place: number): Float64Array {
    const { program, sweep, windows } = this.request;
    const { length } = program.plan.history;
    const start = (windows[place] - sweep.first) * length;
    return sweep.levels.subarray(start, start + length);
  }
}
