import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import { bindBuffers } from "../../../devices/gpu/commands.ts";
import type { Gpu } from "../../../devices/gpu/device.ts";
import { compilePipeline } from "../../../devices/gpu/pipelines.ts";
import { SliceBudget } from "../../../devices/gpu/slice-budget.ts";
import {
  CutShortError,
  type FineKernel,
  FORMULA_UNIT,
  type Load,
  type Passes,
  type WindowProgress,
} from "../kernel.ts";
import * as layouts from "../layouts.ts";
import { stepTolerance } from "../newton.ts";
import type { FineShape, ShapedKernel } from "./description.ts";
import { PACKING_SOURCE, sendLevels } from "./packing.ts";
import { type FineProgram, kernelSource } from "./program.ts";

const { BINDINGS, JOB, JOB_BYTES, REPORT, WINDOW_ROWS } = layouts;

/** Slices start from what a node and pass cost a software adapter: this, and as much again for each `FORMULA_UNIT`. */
const SLOWEST_VISIT_MILLISECONDS = 1e-4;
/** The passes to allow for a step. Too many cost little: a dispatch that finds its windows finished ends at once. */
const PASSES_PER_STEP = 4;

/** On a line, one dispatch takes many steps. It stops when its budget is spent, saves its place and reports. */
export function lineKernel(gpu: Gpu, program: FineProgram, shape: FineShape): FineKernel {
  const { plan } = program;
  const { size } = plan.space;
  const kernel = program.kernels[shape.kernel].inShape(program, shape.threads);
  return {
    plan,
    description: kernel.description,
    tile: kernel.lanes * kernel.tile,
    bytesPerWindow: {
      parameters: 4 * rowCount(program) + JOB_BYTES,
      levels: Float64Array.BYTES_PER_ELEMENT * plan.order * size,
      states: 4 * size * program.statePlanes,
      scratch: 4 * size * program.scratchPlanes,
      reports: 4 * REPORT.end,
      saved: kernel.savedBytes,
    },
    progressBytes: 4 * REPORT.end,
    tables: { mesh: program.meshValues },
    timeFormulas: program.timeFormulas,
    scaleWindow: program.scaleWindow,
    async compile() {
      const pipelines = await Promise.all([
        compilePipeline(gpu, shape.kernel, kernelSource(program, shape)),
        compilePipeline(gpu, "packing", PACKING_SOURCE),
      ]);
      return (load) => sendWindows(gpu, program, kernel, pipelines, load);
    },
  };
}

function sendWindows(
  { device }: Gpu,
  program: FineProgram,
  { lanes, tile, constants, unitsPerPass, grain, iterationsPerPass }: ShapedKernel,
  [pipeline, packing]: GPUComputePipeline[],
  load: Load,
): Passes {
  const { buffers, textures } = load.workspace;
  const { size } = program.plan.space;
  const passesPerStep = constants.DIRECT ? 1 : PASSES_PER_STEP;
  const windowsPerTile = lanes * tile;
  const packer = sendLevels(device, packing, program, windowsPerTile, load);
  buffers.write("parameters", describeWindows(program, lanes, load));
  const bound = BINDINGS.map((name) => buffers.get(name));
  const slowestPass = SLOWEST_VISIT_MILLISECONDS * (1 + program.formula.cost / FORMULA_UNIT) * size;
  let bindGroup: GPUBindGroup | undefined;

  return {
    budget: SliceBudget.of(pipeline, size, slowestPass / unitsPerPass),
    progress: { buffer: buffers.get("reports"), offset: 0, size: 4 * REPORT.end * load.places },
    planSlice(encoder, units, stepsLeft) {
      // Packing joins the first slice, since a second submission may block the host.
      if (!bindGroup) {
        encoder.clearBuffer(buffers.get("saved"));
        packer.encodePacking(encoder);
        bindGroup = bindBuffers(device, pipeline, bound, textures.entriesFor(program.formula.tables));
      }
      // The device's limit on loops may call for several dispatches.
      const mostUnits = Math.min(units, (load.mostIterations * unitsPerPass) / iterationsPerPass);
      const unitsEach = grain * Math.max(Math.floor(mostUnits / grain), 1);
      const unitsToFinish = (passesPerStep * stepsLeft + 1) * unitsPerPass;
      const turns = Math.min(Math.floor(units / unitsEach) || 1, Math.ceil(unitsToFinish / unitsEach));
      buffers.write("parameters", Uint32Array.of(unitsEach), 4 * JOB.budget);
      encoder.clearBuffer(buffers.get("reports"));
      return {
        dispatches: [{ pipeline, bindGroup, workgroups: [load.places / windowsPerTile] }],
        turns,
        mayFinish: turns * unitsEach >= stepsLeft * unitsPerPass,
      };
    },
    readProgress: (words, positions) => positions.map((k) => readReport(words, load.windows[k].place, lanes)),
    encodeResults: packer.encodeResults,
    readResults: packer.readResults,
  };
}

function rowCount({ formula }: FineProgram): number {
  return WINDOW_ROWS.constants + 2 * formula.constantCount;
}

/** `DispatchParameters` of job.wgsl. Each slice fills in its budget. */
function describeWindows(program: FineProgram, lanes: number, load: Load): Float32Array {
  const { places } = load;
  const at = (row: number, place: number): number => JOB_BYTES / 4 + row * places + place;
  const floats = new Float32Array(at(rowCount(program), 0));
  const words = new Uint32Array(floats.buffer);
  words[JOB.nodes] = program.plan.space.size;
  words[JOB.slots] = places / lanes;
  words[JOB.firstWindow] = load.firstWindow;
  floats[JOB.tolerance] = stepTolerance(program.arithmetic, program.plan.runSteps);
  words[JOB.batchSteps] = load.batchSteps;
  program.completeJob?.(floats, words);
  for (const { place, job, ends = [0, 0], constants } of load.windows) {
    words[at(WINDOW_ROWS.steps, place)] = job.to - job.from;
    words[at(WINDOW_ROWS.stepsBefore, place)] = job.from;
    for (const [k, value] of [...ends, ...constants].entries())
      splitInto(floats, at(WINDOW_ROWS.ends + 2 * k, place), at(WINDOW_ROWS.ends + 2 * k + 1, place), value);
  }
  return floats;
}

/** See `report` in progress.wgsl. */
function readReport(words: Uint32Array, place: number, lanes: number): WindowProgress {
  const at = REPORT.end * (place - (place % lanes)) + (place % lanes);
  const [finished, spent] = [
    words[at + REPORT.stepsFinished * lanes],
    words[at + REPORT.budgetSpent * lanes],
  ];
  if (finished === layouts.REPORT_CUT_SHORT || spent === 0)
    throw new CutShortError("The GPU driver cut a kernel short");
  const hasFailed = finished === layouts.REPORT_FAILED || finished === layouts.REPORT_FAILED_AT_ONCE;
  return { stepsDone: hasFailed ? Number(finished === layouts.REPORT_FAILED) : finished, hasFailed, spent };
}
