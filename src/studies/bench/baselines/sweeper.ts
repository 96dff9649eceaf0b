import { BufferPool } from "../../../devices/gpu/buffer-pool.ts";
import { bindBuffers, checked } from "../../../devices/gpu/commands.ts";
import type { Gpu } from "../../../devices/gpu/device.ts";
import { compilePipeline } from "../../../devices/gpu/pipelines.ts";
import { SliceBudget } from "../../../devices/gpu/slice-budget.ts";
import { type SlicedWork, SliceRunner } from "../../../devices/gpu/slices.ts";
import { BackendError } from "../../../errors.ts";
import { isNumber } from "../../../formula/tree.ts";
import type { ScalarPlan } from "../../../kernels/scalar-plan.ts";
import { Tridiagonal } from "../../../space/line/tridiagonal.ts";
import type { Engine } from "../../../stepping/engine.ts";
import type { Sweep, SweepOutcome } from "../../../stepping/propagator.ts";
import type { TimedSweeper } from "../timed-sweeper.ts";
import heat from "./heat.wgsl?raw";
import pcr from "./pcr.wgsl?raw";
import scalarThomas from "./scalar-thomas.wgsl?raw";

export const BASELINES = ["pcr", "scalar-thomas"] as const;
export type Baseline = (typeof BASELINES)[number];

const NAMES = { pcr: "textbook PCR", "scalar-thomas": "textbook scalar Thomas" };
const ROW_BYTES = 16;
/** The milliseconds of a node and step on a software adapter, from which slices start. */
const SLOWEST_NODE_STEP = { pcr: 2e-3, "scalar-thomas": 5e-5 };

/** Whether the device can hold this many nodes and windows in a baseline. */
function baselineFits({ device, limits }: Gpu, baseline: Baseline, nodes: number, windows: number): boolean {
  if (8 * nodes * windows > limits.bytes || windows > limits.workgroups) return false;
  return baseline === "pcr"
    ? nodes * ROW_BYTES <= device.limits.maxComputeWorkgroupStorageSize
    : 2 * nodes <= limits.iterations;
}

/** A textbook f32 solver, for the benchmark to compare with. It knows one problem: see `isPlainHeat`. */
export async function openBaseline(gpu: Gpu, plan: ScalarPlan, baseline: Baseline): Promise<TimedSweeper> {
  const { nodes } = plan.space.system;
  if (!isPlainHeat(plan)) {
    throw new BackendError(
      "The baselines take only BDF2 on the heat equation with zero ends, in equal windows from a constant start",
    );
  }
  if (!baselineFits(gpu, baseline, nodes, plan.jobs.length))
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

function isPlainHeat({ space: { system, terms, endsVary }, order, jobs, recordings }: ScalarPlan): boolean {
  const [first] = jobs;
  return (
    order === 2 &&
    first.from === 0 &&
    jobs.every(({ from, to, timeStep }) => to - from === first.to && timeStep === first.timeStep) &&
    isNumber(terms.value, 0) &&
    system.ends.every((end) => end.dirichlet && end.value(0) === 0) &&
    !endsVary &&
    recordings.length === 0
  );
}

/** See `matrix` in each of the two shaders. */
function tabulateMatrix(
  { space: { system }, jobs: [{ timeStep }] }: ScalarPlan,
  baseline: Baseline,
): Float32Array<ArrayBuffer> {
  const { nodes, massCoupling, lower, upper } = system;
  const dt = 2 * timeStep;
  const factors = new Tridiagonal(system, 3);
  factors.factor(dt, [new Float64Array(nodes)]);
  const values = new Float32Array(4 * nodes);
  for (let i = 0; i < nodes; i++) {
    const diagonal = 3 * (6 - 2 * massCoupling) + dt * (lower[i] + upper[i]);
    const row = [3 * massCoupling - dt * lower[i], diagonal, 3 * massCoupling - dt * upper[i]];
    if (baseline !== "pcr")
      values.set([factors.inversePivot[i], factors.forward[i], factors.backward[i]], 4 * i);
    else values.set(i === 0 || i === nodes - 1 ? [0, 1, 0] : row, 4 * i);
  }
  return values;
}

class BaselineSweeper implements TimedSweeper {
  readonly engine: Engine;
  readonly tally: TimedSweeper["tally"];
  private readonly gpu: Gpu;
  private readonly plan: ScalarPlan;
  private readonly isPcr: boolean;
  private readonly pipeline: GPUComputePipeline;
  private readonly threads: number;
  private readonly slices: SliceRunner;
  /** `even` and `odd` hold the job of a dispatch that starts after such a number of steps. */
  private readonly buffers: BufferPool<"matrix" | "levels" | "even" | "odd">;

  constructor(gpu: Gpu, plan: ScalarPlan, baseline: Baseline, pipeline: GPUComputePipeline, threads: number) {
    const adapter = { ...gpu.adapter };
    this.engine = { backend: "gpu", precision: "single", adapter, kernel: NAMES[baseline], fallback: null };
    this.gpu = gpu;
    this.plan = plan;
    this.isPcr = baseline === "pcr";
    this.pipeline = pipeline;
    this.threads = threads;
    this.slices = new SliceRunner(gpu);
    this.tally = this.slices.tally;
    this.buffers = new BufferPool(gpu.device);
    this.buffers.write("matrix", tabulateMatrix(plan, baseline));
  }

  async sweep({ first, end, levels, yielder, onProgress }: Sweep): Promise<SweepOutcome> {
    const { buffers, slices } = this;
    const { nodes } = this.plan.space.system;
    const steps = this.plan.jobs[0].to;
    const windows = end - first;
    const started = performance.now();
    const packed = new Float32Array(levels.length);
    this.eachValue(windows, 0, (host, placed) => {
      packed[placed] = levels[host];
    });
    await checked(this.gpu, "preparing a baseline", () => buffers.write("levels", packed));
    const sending = performance.now() - started;
    const hostBefore = slices.tally.host;

    let done = 0;
    let taken = 0;
    const work: SlicedWork = {
      doing: "running a baseline",
      budget: SliceBudget.of(
        this.pipeline,
        nodes,
        nodes * SLOWEST_NODE_STEP[this.isPcr ? "pcr" : "scalar-thomas"],
      ),
      itemsLeft: () => (done < steps ? windows : 0),
      encode: (_, beginPass, units) => {
        taken = this.encodeSteps(beginPass(), windows, done, Math.min(units, steps - done));
        done += taken;
        return done < steps ? [] : [{ buffer: buffers.get("levels"), offset: 0, size: packed.byteLength }];
      },
      read: (bytesOf) => {
        if (done === steps) {
          const result = new Float32Array(bytesOf(0));
          this.eachValue(windows, steps % 2, (host, placed) => {
            levels[host] = result[placed];
          });
        }
        return { units: taken, items: windows, fraction: done / steps };
      },
    };
    await slices.run(work, yielder, onProgress);
    return { failed: [], setup: 0, transfer: sending + slices.tally.host - hostBefore };
  }

  dispose(): void {
    this.buffers.dispose();
    this.slices.dispose();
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

  /** Records up to `budget` steps after the first `done`, and returns how many. */
  private encodeSteps(pass: GPUComputePassEncoder, windows: number, done: number, budget: number): number {
    const { gpu, pipeline, buffers } = this;
    const { nodes, massCoupling } = this.plan.space.system;
    const longest = this.isPcr ? 1 : Math.floor(gpu.limits.iterations / (2 * nodes));
    const dispatches = Math.ceil(budget / longest);
    const stepsEach = Math.floor(budget / dispatches);
    const groups = (["even", "odd"] as const).map((job, newer) => {
      // `Job` in heat.wgsl.
      const counts = Uint32Array.of(nodes, windows, stepsEach, newer);
      buffers.write(job, counts);
      buffers.write(job, Float32Array.of(massCoupling, 6 - 2 * massCoupling), counts.byteLength);
      return bindBuffers(gpu.device, pipeline, [
        buffers.get(job),
        buffers.get("matrix"),
        buffers.get("levels"),
      ]);
    });
    pass.setPipeline(pipeline);
    for (let turn = 0; turn < dispatches; turn++) {
      pass.setBindGroup(0, groups[(done + turn * stepsEach) % 2]);
      pass.dispatchWorkgroups(this.isPcr ? windows : Math.ceil(windows / this.threads));
    }
    pass.end();
    return dispatches * stepsEach;
  }
}
