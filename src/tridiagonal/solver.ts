import { checked } from "../devices/gpu/commands.ts";
import { adoptDevice, type Gpu, requestGpu } from "../devices/gpu/device.ts";
import { Transfer } from "../devices/gpu/transfer.ts";
import { InputError } from "../errors.ts";
import {
  type ArgumentExtent,
  extentOf,
  readDeviceValues,
  readHostValues,
  readSettings,
} from "./arguments.ts";
import { compileKernels, type SolverPipelines } from "./kernels.ts";
import { Passes } from "./passes.ts";
import { planSolver, type SolverPlan } from "./plan.ts";
import {
  type DeviceValues,
  type Diagonals,
  type HostValues,
  type Solution,
  SYSTEM_STATUSES,
  type SystemStatus,
  type TridiagonalOptions,
  type TridiagonalSolver,
} from "./types.ts";

const DIAGONALS = ["lower", "diagonal", "upper"] as const;

/** A batched solver for tridiagonal systems of one size, on WebGPU. It does not pivot. */
export async function createTridiagonalSolver(options: TridiagonalOptions): Promise<TridiagonalSolver> {
  const settings = readSettings(options);
  if (options.device !== undefined && !options.device?.queue) {
    throw new InputError("device", "expected a GPUDevice, as adapter.requestDevice() resolves to");
  }
  const gpu = options.device ? adoptDevice(options.device) : await requestGpu();
  const plan = planSolver(settings, gpu.device.limits);
  // The format of the caller's buffers, and of every level below the first.
  const working = await compileKernels(gpu, plan, plan.precision === "double" ? "pair" : "f32");
  let passes: Passes | undefined;
  try {
    const allocate = (): Passes => (passes = new Passes(gpu.device, plan, working));
    return new Solver(gpu, plan, working, await checked(gpu, "allocating the factors", allocate));
  } catch (error) {
    passes?.destroy();
    throw error;
  }
}

class Solver implements TridiagonalSolver {
  readonly device: GPUDevice;
  readonly statusBuffer: GPUBuffer;
  private readonly gpu: Gpu;
  private readonly plan: SolverPlan;
  private readonly working: SolverPipelines;
  private readonly passes: Passes;
  private readonly matrices: ArgumentExtent;
  private readonly systems: ArgumentExtent;
  private lastCall: Promise<unknown> = Promise.resolve();
  private factored = false;
  private destroyed = false;

  constructor(gpu: Gpu, plan: SolverPlan, working: SolverPipelines, passes: Passes) {
    this.device = gpu.device;
    this.statusBuffer = passes.systemStatus;
    this.gpu = gpu;
    this.plan = plan;
    this.working = working;
    this.passes = passes;
    this.matrices = extentOf(plan, "matrix");
    this.systems = extentOf(plan, "system");
  }

  async factor(matrix: Diagonals<HostValues>): Promise<SystemStatus[]> {
    const { plan, passes, matrices } = this;
    const given = DIAGONALS.map((name) => readHostValues(name, matrix?.[name], plan.size, matrices));
    const mixed = given.some((values) => values.constructor !== given[0].constructor);
    const diagonals = mixed ? given.map((values) => new Float64Array(values)) : given;
    return this.exchange("factoring", diagonals, matrices, async (transfer, kernels, bindings) => {
      passes.factor(transfer.encoder, kernels, bindings);
      this.factored = true;
      const [codes] = await transfer.finish([passes.matrixStatus]);
      return statusesOf(codes);
    });
  }

  solve(rightHandSides: Float32Array): Promise<Solution<Float32Array>>;
  solve(rightHandSides: Float64Array | readonly number[]): Promise<Solution<Float64Array>>;
  solve(rightHandSides: HostValues): Promise<Solution<Float32Array | Float64Array>>;
  async solve(rightHandSides: HostValues): Promise<Solution<Float32Array | Float64Array>> {
    const { plan, passes, systems } = this;
    const values = readHostValues("rightHandSides", rightHandSides, plan.size, systems);
    const Values = values instanceof Float32Array ? Float32Array : Float64Array;
    const solution = new Values(values.length);
    return this.exchange("solving", [values], systems, async (transfer, kernels, [bindings]) => {
      passes.solve(transfer.encoder, kernels, bindings);
      const [codes, ...parts] = await transfer.finish([
        this.statusBuffer,
        ...bindings.map(({ buffer }) => buffer),
      ]);
      for (const [index, { alignedStart, skip }] of systems.batches.entries()) {
        solution.set(new Values(parts[index]).subarray(skip), alignedStart + skip);
      }
      const status = statusesOf(codes);
      for (const [system, outcome] of status.entries()) {
        if (outcome !== "ok") solution.fill(Number.NaN, system * plan.size, (system + 1) * plan.size);
      }
      return { solution, status };
    });
  }

  encodeFactor(encoder: GPUCommandEncoder, matrix: Diagonals<DeviceValues>): void {
    this.checkAlive();
    checkEncoder(encoder);
    const bindings = DIAGONALS.map((name) =>
      readDeviceValues(name, matrix?.[name], this.plan, this.matrices, this.device.limits),
    );
    this.passes.factor(encoder, this.working, bindings);
    this.factored = true;
  }

  encodeSolve(encoder: GPUCommandEncoder, values: DeviceValues): void {
    this.checkFactored();
    checkEncoder(encoder);
    const bindings = readDeviceValues("values", values, this.plan, this.systems, this.device.limits);
    this.passes.solve(encoder, this.working, bindings);
  }

  readStatus(): Promise<SystemStatus[]> {
    return this.exchange("reading the statuses", [], this.systems, async (transfer) => {
      const [codes] = await transfer.finish([this.statusBuffer]);
      return statusesOf(codes);
    });
  }

  destroy(): void {
    this.destroyed = true;
    this.passes.destroy();
  }

  /** Uploads `arrays` at once, so the caller may reuse them, and runs `action` after all earlier calls. */
  private exchange<T>(
    doing: "factoring" | "solving" | "reading the statuses",
    arrays: (Float32Array | Float64Array)[],
    extent: ArgumentExtent,
    action: (transfer: Transfer, kernels: SolverPipelines, bindings: GPUBufferBinding[][]) => Promise<T>,
  ): Promise<T> {
    const { gpu, plan } = this;
    const transfer = new Transfer(gpu.device);
    const uploadBatches = (values: Float32Array | Float64Array): GPUBufferBinding[] =>
      extent.batches.map(({ alignedStart, skip, length }) => ({
        buffer: transfer.upload(values.subarray(alignedStart, alignedStart + skip + length)),
      }));
    const call = Promise.all([
      arrays.length > 0
        ? compileKernels(gpu, plan, arrays[0] instanceof Float32Array ? "f32" : "f64")
        : this.working,
      checked(gpu, doing, () => arrays.map(uploadBatches)),
      this.lastCall,
    ]).then(([kernels, bindings]) => {
      if (doing === "factoring") this.checkAlive();
      else this.checkFactored();
      return checked(gpu, doing, () => action(transfer, kernels, bindings));
    });
    this.lastCall = Promise.allSettled([this.lastCall, call]).then(() => {});
    return call.finally(() => transfer.destroy());
  }

  private checkAlive(): void {
    if (this.destroyed) throw new InputError("", "This solver was destroyed; create another.");
  }

  private checkFactored(): void {
    this.checkAlive();
    if (!this.factored)
      throw new InputError("", "There is no matrix yet: call factor or encodeFactor first.");
  }
}

function checkEncoder(encoder: GPUCommandEncoder): void {
  if (typeof encoder?.beginComputePass !== "function") {
    throw new InputError("encoder", "expected a GPUCommandEncoder, outside any pass");
  }
}

function statusesOf(codes: ArrayBuffer): SystemStatus[] {
  return Array.from(new Uint32Array(codes), (code) => SYSTEM_STATUSES[code]);
}
