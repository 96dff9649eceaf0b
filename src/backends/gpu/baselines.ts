import heat from "../../../shaders/baselines/heat.wgsl?raw";
import pcr from "../../../shaders/baselines/pcr.wgsl?raw";
import scalarThomas from "../../../shaders/baselines/scalar-thomas.wgsl?raw";
import { BackendError } from "../../errors.ts";
import { isNumber } from "../../formula/tree.ts";
import { bindBuffers, checked, readBack, USAGE } from "../../gpu/commands.ts";
import type { Gpu } from "../../gpu/device.ts";
import { compilePipeline } from "../../gpu/pipelines.ts";
import type { FineSweeper, Sweep, SweepOutcome } from "../../parareal/sweeper.ts";
import type { Engine } from "../../run.ts";
import { Tridiagonal } from "../../space/line/tridiagonal.ts";
import type { ScalarPlan } from "../scalar-plan.ts";
import { Pace } from "./pace.ts";

export const BASELINES = ["pcr", "scalar-thomas"] as const;
export type Baseline = (typeof BASELINES)[number];

const NAMES = { pcr: "textbook PCR", "scalar-thomas": "textbook scalar Thomas" };
const ROW_BYTES = 16;
const JOB_BYTES = 24;
const TIMESTAMP_BYTES = 16;

/** By pipeline and size, so that a later sweeper starts with full slices. */
const paces = new WeakMap<GPUComputePipeline, Map<number, Pace>>();

/** Whether the device can hold this many nodes and windows in a baseline. */
function baselineFits({ device, limits }: Gpu, baseline: Baseline, nodes: number, windows: number): boolean {
  if (8 * nodes * windows > limits.bytes || windows > limits.workgroups) return false;
  return baseline === "pcr"
    ? nodes * ROW_BYTES <= device.limits.maxComputeWorkgroupStorageSize
    : 2 * nodes <= limits.iterations;
}

/** A textbook f32 solver, for the benchmark to compare with. It knows one problem: see `isPlainHeat`. */
export async function openBaseline(gpu: Gpu, plan: ScalarPlan, baseline: Baseline): Promise<BaselineSweeper> {
  const { nodes } = plan.space.system;
  if (!isPlainHeat(plan)) {
    throw new BackendError(
      "The baselines take only BDF2 on the heat equation with zero ends, in equal windows from a constant start",
    );
  }
  if (!baselineFits(gpu, baseline, nodes, plan.windows.count))
    throw new BackendError(`The ${NAMES[baseline]} baseline cannot hold this mesh on this device`);
  const threads =
    baseline === "pcr" ? Math.min(nodes, 256, gpu.device.limits.maxComputeInvocationsPerWorkgroup) : 64;
  const sources = baseline === "pcr" ? [`const NODES = ${nodes}u;`, pcr] : [scalarThomas];
  const code = [`const THREADS = ${threads}u;`, heat, ...sources].join("\n");
  const pipeline = await compilePipeline(gpu, baseline, code);
  return checked(
    gpu,
    "preparing a baseline",
    () => new BaselineSweeper(gpu, plan, baseline, pipeline, threads),
  );
}

function isPlainHeat({ space: { system, terms, endsVary }, windows, layout }: ScalarPlan): boolean {
  return (
    windows.order === 2 &&
    windows.startingSteps(0) === 0 &&
    windows.steps % windows.stepsPerWindow === 0 &&
    isNumber(terms.value, 0) &&
    system.ends.every((end) => end.dirichlet && end.value(0) === 0) &&
    !endsVary &&
    !layout
  );
}

/** See `matrix` in each of the two shaders. */
function tabulateMatrix(
  { space: { system }, windows: { timeStep } }: ScalarPlan,
  baseline: Baseline,
): Float32Array<ArrayBuffer> {
  const { nodes, massCoupling, lower, upper } = system;
  const dt = 2 * timeStep;
  const factors = new Tridiagonal(system, 3);
  factors.factor(dt, [new Float64Array(nodes)]);
  const values = new Float32Array(4 * nodes);
  for (let i = 0; i < nodes; i++) {
    const own = 3 * (6 - 2 * massCoupling) + dt * (lower[i] + upper[i]);
    const row = [3 * massCoupling - dt * lower[i], own, 3 * massCoupling - dt * upper[i]];
    if (baseline !== "pcr")
      values.set([factors.inversePivot[i], factors.forward[i], factors.backward[i]], 4 * i);
    else values.set(i === 0 || i === nodes - 1 ? [0, 1, 0] : row, 4 * i);
  }
  return values;
}

class BaselineSweeper implements FineSweeper {
  readonly engine: Engine;
  /** As in `FineKernel`: the milliseconds in the kernel by the device's clock, if `timestamps` is set. */
  readonly tally = { device: 0 };
  timestamps = false;
  private readonly gpu: Gpu;
  private readonly plan: ScalarPlan;
  private readonly isPcr: boolean;
  private readonly pipeline: GPUComputePipeline;
  private readonly threads: number;
  private readonly pace: Pace;
  private readonly buffers: Record<"matrix" | "levels" | "staging" | "ticks" | "even" | "odd", GPUBuffer>;
  private queries: GPUQuerySet | undefined;

  constructor(gpu: Gpu, plan: ScalarPlan, baseline: Baseline, pipeline: GPUComputePipeline, threads: number) {
    const { nodes } = plan.space.system;
    const adapter = { ...gpu.adapter };
    this.engine = { backend: "gpu", precision: "single", adapter, kernel: NAMES[baseline], fallback: null };
    this.gpu = gpu;
    this.plan = plan;
    this.isPcr = baseline === "pcr";
    this.pipeline = pipeline;
    this.threads = threads;
    const known = paces.get(pipeline) ?? new Map<number, Pace>();
    this.pace = known.get(nodes) ?? new Pace(nodes * (this.isPcr ? 2e-3 : 5e-5));
    paces.set(pipeline, known.set(nodes, this.pace));

    const storage = USAGE.storage | USAGE.copySource | USAGE.copyTarget;
    const create = (size: number, usage: number = storage): GPUBuffer =>
      gpu.device.createBuffer({ size, usage });
    const levelBytes = 8 * nodes * plan.windows.count;
    this.buffers = {
      matrix: create(ROW_BYTES * nodes),
      levels: create(levelBytes),
      staging: create(levelBytes, USAGE.mapRead | USAGE.copyTarget),
      ticks: create(TIMESTAMP_BYTES, USAGE.query | USAGE.copySource),
      even: create(JOB_BYTES),
      odd: create(JOB_BYTES),
    };
    gpu.device.queue.writeBuffer(this.buffers.matrix, 0, tabulateMatrix(plan, baseline));
  }

  async sweep({ first, end, levels, yielder, onProgress }: Sweep): Promise<SweepOutcome> {
    const { gpu, buffers, pace } = this;
    const { device } = gpu;
    const steps = this.plan.windows.stepsPerWindow;
    const windows = end - first;
    const started = performance.now();
    const packed = new Float32Array(levels.length);
    this.eachValue(windows, 0, (host, placed) => {
      packed[placed] = levels[host];
    });
    device.queue.writeBuffer(buffers.levels, 0, packed);
    const sentAt = performance.now();

    for (let done = 0; done < steps; ) {
      const sliceStarted = performance.now();
      const budget = Math.min(pace.budget(windows), steps - done);
      const taken = await checked(gpu, "running a baseline", () => this.runSlice(windows, done, budget));
      pace.learn(performance.now() - sliceStarted, taken, windows);
      done += taken;
      onProgress?.(done / steps);
      if (yielder.due()) await yielder.pause();
    }

    const finishedAt = performance.now();
    const read = (): Promise<ArrayBuffer> =>
      readBack(device, device.createCommandEncoder(), buffers.levels, buffers.staging, packed.byteLength);
    const result = new Float32Array(await checked(gpu, "reading a baseline's result", read));
    this.eachValue(windows, steps % 2, (host, placed) => {
      levels[host] = result[placed];
    });
    return { failed: [], setup: 0, transfer: sentAt - started + performance.now() - finishedAt };
  }

  dispose(): void {
    for (const buffer of Object.values(this.buffers)) buffer.destroy();
    this.queries?.destroy();
  }

  /** Pairs each index of a sweep's levels with its index on the device, where half `newer` holds level 0. */
  private eachValue(windows: number, newer: number, visit: (host: number, placed: number) => void): void {
    const { nodes } = this.plan.space.system;
    const [windowStride, nodeStride] = this.isPcr ? [nodes, 1] : [1, windows];
    for (let row = 0; row < 2 * windows; row++) {
      const start = ((row & 1) ^ newer) * windows * nodes + (row >> 1) * windowStride;
      for (let i = 0; i < nodes; i++) visit(row * nodes + i, start + i * nodeStride);
    }
  }

  /** Up to `budget` steps after the first `done`, in one submission. Returns how many it took. */
  private async runSlice(windows: number, done: number, budget: number): Promise<number> {
    const { gpu, pipeline, buffers } = this;
    const { device } = gpu;
    const { nodes, massCoupling } = this.plan.space.system;
    const longest = this.isPcr ? 1 : Math.floor(gpu.limits.iterations / (2 * nodes));
    const dispatches = Math.ceil(budget / longest);
    const stepsEach = Math.floor(budget / dispatches);
    const groups = [buffers.even, buffers.odd].map((job, newer) => {
      device.queue.writeBuffer(job, 0, Uint32Array.of(nodes, windows, stepsEach, newer));
      device.queue.writeBuffer(job, 16, Float32Array.of(massCoupling, 6 - 2 * massCoupling));
      return bindBuffers(device, pipeline, [job, buffers.matrix, buffers.levels]);
    });

    if (this.timestamps) this.queries ??= device.createQuerySet({ type: "timestamp", count: 2 });
    const querySet = this.queries;
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass(
      querySet ? { timestampWrites: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 } } : {},
    );
    pass.setPipeline(pipeline);
    for (let turn = 0; turn < dispatches; turn++) {
      pass.setBindGroup(0, groups[(done + turn * stepsEach) % 2]);
      pass.dispatchWorkgroups(this.isPcr ? windows : Math.ceil(windows / this.threads));
    }
    pass.end();
    if (querySet) encoder.resolveQuerySet(querySet, 0, 2, buffers.ticks, 0);
    const [begin, end] = new BigInt64Array(await readBack(device, encoder, buffers.ticks, buffers.staging));
    this.tally.device += Number(end - begin) / 1e6;
    return dispatches * stepsEach;
  }
}
