import { BackendError } from "../../errors.ts";
import { adoptDevice, type Gpu, requestGpu } from "../../gpu/device.ts";
import { arithmeticFault } from "../../gpu/self-test.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import type { FineSweeper, Sweep, SweepOutcome } from "../../parareal/sweeper.ts";
import type { Arithmetic, Engine, Kernel, Precision, SolveOptions } from "../../run.ts";
import { isScalarPlan, type ScalarPlan } from "../scalar-plan.ts";
import { candidateShapes } from "./candidates.ts";
import type { FineKernel } from "./kernel.ts";
import { createProgram } from "./program.ts";
import { describeShape } from "./shape.ts";
import { chooseKernel } from "./tuner.ts";
import { Workspace } from "./workspace.ts";

/** Throws a BackendError that says why, if there is no GPU that can be trusted with the run. */
export async function openGpuSweeper(plan: RunPlan, options: SolveOptions): Promise<FineSweeper> {
  if (!isScalarPlan(plan)) throw new BackendError("no GPU kernel takes this equation");
  const { device, backend, precision = "adaptive", kernel = "auto" } = options;
  const gpu = device ? adoptDevice(device) : await requestGpu();
  const fault = await arithmeticFault(gpu);
  if (fault && backend !== "gpu") throw new BackendError(fault);
  if (fault && precision !== "single") {
    throw new BackendError(
      `Precision "${precision}" is refused: ${fault}. Use precision "single" or backend "cpu"`,
    );
  }
  return new GpuSweeper(gpu, plan, precision, kernel);
}

/** The fine sweep on WebGPU. Each arithmetic gets its kernel when it is first asked for. */
class GpuSweeper implements FineSweeper {
  readonly engine: Engine;
  private readonly kernels = new Map<Arithmetic, FineKernel>();
  private readonly plan: ScalarPlan;
  private readonly wanted: Kernel;
  private readonly workspace: Workspace;

  constructor(gpu: Gpu, plan: ScalarPlan, precision: Precision, wanted: Kernel) {
    const [likeliest] = candidateShapes(
      gpu,
      createProgram(plan, precision === "single" ? "single" : "double"),
      wanted,
    );
    const kernel = describeShape(likeliest, plan.space.system.nodes);
    this.engine = { backend: "gpu", precision, adapter: { ...gpu.adapter }, kernel, fallback: null };
    this.plan = plan;
    this.wanted = wanted;
    this.workspace = new Workspace(gpu, plan);
  }

  async sweep(sweep: Sweep): Promise<SweepOutcome> {
    const { workspace, plan, kernels } = this;
    const started = performance.now();
    let kernel = kernels.get(sweep.arithmetic);
    if (!kernel) {
      const program = createProgram(plan, sweep.arithmetic, this.engine.precision === "adaptive");
      kernel = await chooseKernel(
        workspace,
        program,
        candidateShapes(workspace.gpu, program, this.wanted),
        sweep.yielder,
      );
      kernels.set(sweep.arithmetic, kernel);
    }
    this.engine.kernel = describeShape(kernel.shape, plan.space.system.nodes);
    const setup = performance.now() - started;
    const transferred = kernel.tally.transfer;
    const failed = await kernel.sweep(sweep);
    return { failed, setup, transfer: kernel.tally.transfer - transferred };
  }

  dispose(): void {
    this.workspace.dispose();
  }
}
