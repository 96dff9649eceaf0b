import { BufferPool } from "../../../devices/gpu/buffer-pool.ts";
import { checked, USAGE } from "../../../devices/gpu/commands.ts";
import type { Gpu } from "../../../devices/gpu/device.ts";
import { compilePipeline } from "../../../devices/gpu/pipelines.ts";
import { SliceBudget } from "../../../devices/gpu/slice-budget.ts";
import { SliceRunner } from "../../../devices/gpu/slices.ts";
import type { Arithmetic, Engine, Precision } from "../../../stepping/engine.ts";
import type { Propagator, Sweep, SweepOutcome } from "../../../stepping/propagator.ts";
import { FORMULA_UNIT } from "../launch.ts";
import { TableTextures } from "../table-texture.ts";
import { splitIntoBatches, stretchOf } from "./batches.ts";
import { type DiffusionSolver, planSolves } from "./diffusion-solver.ts";
import { describeJob } from "./job.ts";
import { describeKernels, type KernelDescription } from "./kernels.ts";
import { Launch, type LaunchRequest } from "./launch.ts";
import { BINDINGS, type BufferName, type KernelName } from "./layouts.ts";
import { type Dispatch, type Pace, Passes } from "./passes.ts";
import { type PlanePlan, PlaneProgram } from "./program.ts";

/** Slices start from what an entry and pass cost a software adapter: this, and as much again for each `FORMULA_UNIT`. */
const SLOWEST_VISIT_MILLISECONDS = 2e-4;
const FIRST_PASSES_PER_STEP = 3;

interface Kernel extends KernelDescription {
  name: KernelName;
  pipeline: GPUComputePipeline;
}

/** A program with its kernels, in the order of a pass. */
interface Compiled {
  program: PlaneProgram;
  kernels: Kernel[];
  pace: Pace;
}

/** The fine sweep on a plane: see shaders/plane/job.wgsl. */
export class PlaneSweeper implements Propagator {
  readonly engine: Engine;
  private readonly gpu: Gpu;
  private readonly first: PlaneProgram;
  private readonly solver: DiffusionSolver;
  private readonly buffers: BufferPool<BufferName>;
  private readonly tables: TableTextures;
  private readonly slices: SliceRunner;
  private readonly compiled = new Map<Arithmetic, Promise<Compiled>>();
  /** The program whose job and columns are on the device. */
  private loaded: PlaneProgram | null = null;
  private sending = 0;

  /** Throws a BackendError that says why, if the kernels cannot take the run. */
  constructor(gpu: Gpu, plan: PlanePlan, precision: Precision = "adaptive") {
    const { device, adapter } = gpu;
    this.gpu = gpu;
    // Two-float needs the most room.
    this.first = new PlaneProgram(plan, precision === "single" ? "single" : "double");
    const { maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX } = device.limits;
    this.solver = planSolves(
      this.first,
      Math.min(maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX),
    );
    splitIntoBatches(gpu, this.first, this.solver, this.windowsToStep(0, plan.windows.count));
    this.buffers = new BufferPool(device, { job: USAGE.uniform | USAGE.copyTarget });
    this.tables = new TableTextures(device);
    this.slices = new SliceRunner(gpu);
    const { mostShifts } = this.solver;
    const kernel = `alternating directions, ${mostShifts} ${mostShifts === 1 ? "shift" : "shifts"}`;
    this.engine = { backend: "gpu", precision, adapter: { ...adapter }, kernel, fallback: null };
  }

  async sweep(sweep: Sweep): Promise<SweepOutcome> {
    const { gpu, solver } = this;
    const { arithmetic, yielder } = sweep;
    const started = performance.now();
    const compiled = await yielder.waitFor(yielder.race(this.compile(arithmetic)));
    this.compileAhead(arithmetic);
    const [setup, transferred] = [performance.now() - started, this.transfer];

    const { program } = compiled;
    const batches = splitIntoBatches(gpu, program, solver, this.windowsToStep(sweep.first, sweep.end));
    const failed: number[] = [];
    for (const [index, windows] of batches.entries()) {
      const request = { program, solver, sweep, windows, needsRoom: false };
      const onProgress = (fraction: number): void => sweep.onProgress?.((index + fraction) / batches.length);
      const doubtful = await this.step(compiled, request, onProgress);
      // A failure may be no more than values that outgrew their scale.
      if (doubtful.length > 0)
        failed.push(...(await this.step(compiled, { ...request, windows: doubtful, needsRoom: true })));
    }
    return { failed, setup, transfer: this.transfer - transferred };
  }

  dispose(): void {
    this.buffers.dispose();
    this.tables.dispose();
    this.slices.dispose();
  }

  private get transfer(): number {
    return this.sending + this.slices.tally.host;
  }

  /** Starting steps may be all that a window has. */
  private windowsToStep(first: number, end: number): number[] {
    return Array.from({ length: end - first }, (_, index) => first + index).filter((window) => {
      const { before, after } = stretchOf(this.first.plan.windows, window);
      return after > before;
    });
  }

  /** Returns the windows that failed, in order. Their levels stay as they were. */
  private async step(
    { program, kernels, pace }: Compiled,
    request: LaunchRequest,
    onProgress?: (fraction: number) => void,
  ): Promise<number[]> {
    const { buffers } = this;
    const { windows, sweep } = request;
    const sent = checked(this.gpu, "sending a sweep", () => {
      const started = performance.now();
      this.load(program);
      const launch = new Launch(buffers, request);
      const dispatches = kernels.map((kernel) => this.bind(kernel, windows.length));
      this.sending += performance.now() - started;
      return new Passes(launch, dispatches, pace);
    });
    const passes = await sweep.yielder.waitFor(sent);
    await this.slices.run(passes, sweep.yielder, onProgress);
    return windows.filter((_, place) => passes.failed.includes(place));
  }

  private load(program: PlaneProgram): void {
    const { buffers, solver } = this;
    if (!this.loaded) {
      buffers.write("factorsX", solver.factors[0]);
      buffers.write("factorsY", solver.factors[1]);
    }
    if (this.loaded !== program) {
      buffers.write("job", describeJob(program, solver));
      buffers.write("spaceColumns", program.columns.values);
    }
    this.loaded = program;
  }

  private bind({ name, pipeline, tables, workgroups }: Kernel, windows: number): Dispatch {
    const entries = Object.entries(BINDINGS[name]).map(([buffer, binding]) => ({
      binding,
      resource: { buffer: this.buffers.get(buffer as BufferName) },
    }));
    const bindGroup = this.gpu.device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: [...entries, ...this.tables.entriesFor(tables)],
    });
    return { pipeline, bindGroup, workgroups: workgroups(windows) };
  }

  private compile(arithmetic: Arithmetic): Promise<Compiled> {
    const { first, compiled } = this;
    const own =
      compiled.get(arithmetic) ??
      compileProgram(
        this.gpu,
        arithmetic === first.arithmetic ? first : new PlaneProgram(first.plan, arithmetic),
        this.solver,
      );
    compiled.set(arithmetic, own);
    return own;
  }

  /** Starts on the kernels that `adaptive` will want next. A failure shows when they are asked for. */
  private compileAhead(arithmetic: Arithmetic): void {
    if (this.engine.precision !== "adaptive") return;
    const next = arithmetic === "single" ? "double" : this.first.plan.space.isLinear && "difference";
    if (next) this.compile(next).catch(() => {});
  }
}

async function compileProgram(gpu: Gpu, program: PlaneProgram, solver: DiffusionSolver): Promise<Compiled> {
  const descriptions = describeKernels(program, solver);
  const kernels = await Promise.all(
    (Object.keys(BINDINGS) as KernelName[]).map(async (name) => {
      const description = descriptions[name];
      return {
        ...description,
        name,
        pipeline: await compilePipeline(gpu, `plane's ${name}`, description.source),
      };
    }),
  );
  const { size } = program.plan.space;
  const visit =
    SLOWEST_VISIT_MILLISECONDS * (1 + (program.reacting.cost + program.given.cost) / FORMULA_UNIT);
  // The shifts change a pass's work without changing a pipeline.
  const budget = SliceBudget.of(kernels[1].pipeline, size * solver.mostShifts, visit * size);
  return { program, kernels, pace: { budget, passesPerStep: FIRST_PASSES_PER_STEP } };
}
