import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import { bindBuffers } from "../../../devices/gpu/commands.ts";
import type { Gpu } from "../../../devices/gpu/device.ts";
import { compilePipeline } from "../../../devices/gpu/pipelines.ts";
import { SliceBudget } from "../../../devices/gpu/slice-budget.ts";
import { type Dispatch, type FineKernel, FORMULA_UNIT, type Load, type Passes } from "../kernel.ts";
import { type DiffusionSolver, planSolves } from "./diffusion-solver.ts";
import { describeJob } from "./job.ts";
import { describeKernels, type PlaneShader } from "./kernels.ts";
import { BINDINGS, FINDINGS, type KernelName, PROGRESS, STAGE } from "./layouts.ts";
import { TILE, tilesOf } from "./line-factors.ts";
import type { PlanePlan, PlaneProgram } from "./program.ts";
import { loadStates, ringBytes, storeStates } from "./states.ts";

/** Slices start from what an entry and pass cost a software adapter: this, and as much again for each `FORMULA_UNIT`. */
const SLOWEST_VISIT_MILLISECONDS = 2e-4;
const FIRST_PASSES_PER_STEP = 3;
/** Encoding this many takes the calling thread a few milliseconds, while the device waits. */
const MOST_PASSES = 1000;
/** A pass too many finds nothing to do and costs little, while one too few costs a round trip. */
const SPARE_PASSES = { share: 0.1, least: 2 };

/** The shaders in the order of a pass, and the passes that a step has been seen to take. */
interface Compiled {
  shaders: (PlaneShader & { name: KernelName; pipeline: GPUComputePipeline })[];
  passesPerStep: number;
}

const solvers = new WeakMap<PlanePlan, DiffusionSolver>();

/** On a plane, a pass is several dispatches: see shaders/plane/job.wgsl. Throws a BackendError as `planSolves` does. */
export function planeKernel(gpu: Gpu, program: PlaneProgram): FineKernel {
  const { plan } = program;
  const { mesh, size, species, equation } = plan.space;
  const { maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX } = gpu.device.limits;
  const mostThreads = Math.min(maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX);
  const solver = solvers.get(plan) ?? planSolves(program, mostThreads);
  solvers.set(plan, solver);
  const { mostShifts, factors } = solver;
  const field = mesh.axes.reduce((bytes, { nodes }) => bytes * TILE * tilesOf(nodes), 4 * species.length);
  return {
    plan,
    description: `alternating directions, ${mostShifts} ${mostShifts === 1 ? "shift" : "shifts"}`,
    tile: 1,
    bytesPerWindow: {
      states: ringBytes(program),
      field,
      reactionSolves: program.hasSlopes ? 4 * size * species.length : 0,
      terms: field * mostShifts,
      windowValues: 8 * program.constantCount,
      progress: 4 * PROGRESS.end,
      findings: 4 * FINDINGS.end,
    },
    progressBytes: 4 * PROGRESS.end,
    tables: { factorsX: factors[0], factorsY: factors[1], spaceColumns: program.columns.values },
    timeFormulas: equation.timeColumns,
    scaleWindow: program.scaleWindow,
    async compile() {
      const descriptions = describeKernels(program, solver);
      const shaders = (Object.keys(BINDINGS) as KernelName[]).map(async (name) => {
        const pipeline = await compilePipeline(gpu, `plane's ${name}`, descriptions[name].source);
        return { ...descriptions[name], name, pipeline };
      });
      const compiled = { shaders: await Promise.all(shaders), passesPerStep: FIRST_PASSES_PER_STEP };
      return (load) => sendWindows(gpu, program, solver, compiled, load);
    },
  };
}

function sendWindows(
  { device }: Gpu,
  program: PlaneProgram,
  solver: DiffusionSolver,
  compiled: Compiled,
  load: Load,
): Passes {
  const { windows, places } = load;
  const { buffers, textures } = load.workspace;
  const { space, order } = program.plan;
  // The buffer may be longer than this load needs, and a place without a window must do nothing.
  const progress = new Uint32Array(buffers.get("progress").size / 4);
  for (let at = PROGRESS.stage; at < progress.length; at += PROGRESS.end) progress[at] = STAGE.FAILED;
  const pairs = new Float32Array(2 * program.constantCount * places);
  for (const { place, job, constants } of windows) {
    const words = progress.subarray(place * PROGRESS.end);
    words[PROGRESS.stage] = STAGE.OPENING;
    words[PROGRESS.step] = 1;
    words[PROGRESS.steps] = job.to - job.from;
    words[PROGRESS.stepsBefore] = job.from;
    words[PROGRESS.predictorLength] = order - 1;
    let at = 2 * program.constantCount * place;
    for (const value of constants) splitInto(pairs, at++, at++, value);
  }
  buffers.write("progress", progress);
  buffers.write("windowValues", pairs);
  buffers.write("job", describeJob(program, solver, load));
  const results = storeStates(program, load);

  const dispatches = compiled.shaders.map(({ name, pipeline, tables, workgroups }): Dispatch => {
    const bound = Object.entries(BINDINGS[name]).map(([buffer, binding]) => ({
      binding,
      resource: { buffer: buffers.get(buffer) },
    }));
    const bindGroup = bindBuffers(device, pipeline, [], [...bound, ...textures.entriesFor(tables)]);
    return { pipeline, bindGroup, workgroups: workgroups(places) };
  });
  const visit =
    SLOWEST_VISIT_MILLISECONDS * (1 + (program.reacting.cost + program.given.cost) / FORMULA_UNIT);
  const passesDone = windows.map(() => 0);

  return {
    // The shifts change a pass's work without changing a pipeline.
    budget: SliceBudget.of(dispatches[1].pipeline, space.size * solver.mostShifts, visit * space.size),
    progress: { buffer: buffers.get("progress"), offset: 0, size: 4 * PROGRESS.end * places },
    planSlice(_, units, stepsLeft) {
      const expected = stepsLeft * compiled.passesPerStep;
      const enough = Math.ceil(expected * (1 + SPARE_PASSES.share)) + SPARE_PASSES.least;
      const turns = Math.min(enough, units, MOST_PASSES);
      return { dispatches, turns, mayFinish: turns >= expected };
    },
    readProgress(all, positions) {
      let slowest = 0;
      const reports = positions.map((k) => {
        const words = all.subarray(windows[k].place * PROGRESS.end);
        const [stepsDone, passes] = [words[PROGRESS.step] - 1, words[PROGRESS.passes]];
        const [hasFailed, spent] = [words[PROGRESS.stage] === STAGE.FAILED, passes - passesDone[k]];
        if (!hasFailed) slowest = Math.max(slowest, passes / Math.max(stepsDone, 1));
        passesDone[k] = passes;
        return { stepsDone, hasFailed, spent };
      });
      if (slowest > 0) compiled.passesPerStep = slowest;
      return reports;
    },
    encodeResults: () => results,
    readResults(bytesOf, positions) {
      for (const k of positions) loadStates(program, windows[k], new Float32Array(bytesOf(k)));
    },
  };
}
