import { bindBuffers } from "../../devices/gpu/commands.ts";
import { SliceBudget } from "../../devices/gpu/slice-budget.ts";
import type { BufferRange } from "../../devices/gpu/slices.ts";
import type { Sweep } from "../../stepping/propagator.ts";
import { type Batch, stepsInBatch, stretchInBatch } from "./batch.ts";
import { bytesPerWindow } from "./batching.ts";
import { describeJob } from "./job.ts";
import type { FineKernel } from "./kernel.ts";
import { describeKernel, windowsPerTile } from "./kernels/index.ts";
import { BINDINGS, JOB, JOB_BYTES } from "./layouts.ts";
import { Packer } from "./packing.ts";
import { Recorder } from "./recorder.ts";
import type { TimeTable } from "./time-table.ts";
import type { Launch } from "./window-slices.ts";
import { WindowTable } from "./window-table.ts";
import type { BufferName, Workspace } from "./workspace.ts";

/** Slices start from what a node and pass cost a software adapter: this, and as much again for each `FORMULA_UNIT`. */
const SLOWEST_VISIT_MILLISECONDS = 1e-4;
/** A formula of this cost doubles the work of a pass. */
export const FORMULA_UNIT = 200;

/** Some windows of a batch, to be stepped together. */
export interface LaunchRequest {
  kernel: FineKernel;
  sweep: Sweep;
  batch: Batch;
  times: TimeTable | null;
  /** In order. */
  windows: number[];
  /** Whether to scale their values down, to leave them room to grow. */
  needsRoom: boolean;
}

/** Sends the tiles that hold the windows. Once the launch has run, the sweep has their results, and `failed` the rest. */
export function launch(workspace: Workspace, request: LaunchRequest): Launch & { failed: number[] } {
  const { buffers, gpu } = workspace;
  const { kernel, batch, windows } = request;
  const { program, shape, pipeline } = kernel;
  const { lanes, budgetUnit } = describeKernel(program, shape);
  const tile = windowsPerTile(program, shape);
  const origin = windows[0] - (windows[0] % tile);
  const tiles = Math.ceil((windows[windows.length - 1] + 1 - origin) / tile);
  const bytes = bytesPerWindow(program, shape);
  for (const [name, size] of Object.entries(bytes)) buffers.get(name as BufferName, size * batch.width);
  const rangeOf = (name: keyof typeof bytes): BufferRange => ({
    buffer: buffers.get(name),
    offset: (origin - batch.firstWindow) * bytes[name],
    size: tiles * tile * bytes[name],
  });

  const table = new WindowTable(program, request.times, batch);
  const firstTile = (origin - batch.firstWindow) / tile;
  const packer = new Packer(gpu, kernel.packing, buffers, program, {
    windowsPerTile: tile,
    first: firstTile,
    count: tiles,
  });
  const steps = new Uint32Array(tiles * tile);
  const scales = windows.map((window) => {
    const place = window - origin;
    const entered = table.enter(window, levelsOf(request, window), request.needsRoom);
    if (!entered) return null;
    steps[place] = stepsInBatch(program.plan.windows, batch, window);
    packer.enter(place, steps[place], entered);
    return entered;
  });
  packer.send(levelsOf(request, windows[0], windows[windows.length - 1] + 1), windows[0] - origin);
  buffers.write("parameters", table.values, JOB_BYTES);
  buffers.write("parameters", describeJob(program, batch, lanes, firstTile));
  const stretches = windows.map((window) => stretchInBatch(program.plan.windows, batch, window));
  const recorder = new Recorder(program.plan, request.sweep, stretches);
  const records = recorder.send(buffers);

  const { size } = program.plan.space;
  const unit = budgetUnit(program, shape.threads);
  const slowestPass = SLOWEST_VISIT_MILLISECONDS * (1 + program.formula.cost / FORMULA_UNIT) * size;
  const failed: number[] = [];
  return {
    pipeline,
    workgroups: tiles,
    lanes,
    unit,
    budget: SliceBudget.of(pipeline, size, slowestPass / unit.unitsPerPass),
    steps,
    saved: buffers.get("saved"),
    reports: rangeOf("reports"),
    encodeInputs: (encoder) => packer.encodePacking(encoder),
    encodeOutputs: (encoder) => [packer.encodeUnpacking(encoder), ...records],
    failed,
    bind: () =>
      bindBuffers(
        gpu.device,
        pipeline,
        BINDINGS.map((name) => buffers.get(name)),
        workspace.tables.entriesFor(program.formula.tables),
      ),
    setBudget: (units) => buffers.write("parameters", Uint32Array.of(units), 4 * JOB.budget),
    receive(bytesOf, failedPlaces) {
      const levels = bytesOf(0);
      const pairs = records.length > 0 ? new Float32Array(bytesOf(1)) : new Float32Array();
      windows.forEach((window, index) => {
        const place = window - origin;
        const own = scales[index];
        if (failedPlaces.has(place) || !own) failed.push(window);
        else {
          receiveLevels(request, window, packer.levelsAt(levels, place));
          recorder.receive(index, pairs, own, levelsOf(request, window));
        }
      });
    },
  };
}

/** Of the windows from `first` up to `end`. */
function levelsOf({ kernel, sweep }: LaunchRequest, first: number, end: number = first + 1): Float64Array {
  const { space, windows } = kernel.program.plan;
  const size = windows.order * space.size;
  return sweep.levels.subarray((first - sweep.first) * size, (end - sweep.first) * size);
}

function receiveLevels(request: LaunchRequest, window: number, stepped: Float64Array): void {
  const { program } = request.kernel;
  const { space, windows } = program.plan;
  const levels = levelsOf(request, window);
  const { before, after } = stretchInBatch(windows, request.batch, window);
  levels.set(stepped);
  if (program.arithmetic === "difference") return;
  // The host has the boundary values to float64.
  for (let level = 0; level < Math.min(windows.order, after - before); level++)
    space.imposeDirichlet(levels.subarray(level * space.size), windows.time(after - level));
}
