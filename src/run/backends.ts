import { DeviceLostError } from "../devices/gpu/device.ts";
import { BackendError } from "../errors.ts";
import { tunedCpuSweeper } from "../kernels/cpu/sweeper.ts";
import { openGpuSweeper } from "../kernels/gpu/sweeper.ts";
import { PlainSweeper } from "../kernels/plain.ts";
import type { Backends } from "../parareal/backends.ts";
import type { RunPlan } from "../parareal/plan.ts";
import type { Engine } from "../stepping/engine.ts";
import type { Propagator } from "../stepping/propagator.ts";
import { Yielder } from "../yielder.ts";
import type { SolveOptions } from "./result.ts";

/** A device that is lost this often in one run will not finish it. */
const MOST_LOSSES = 3;

/** Chooses a run's backend, and another when that one gives out. `open` must come first. */
export class BackendChoice implements Backends {
  /** What happened on the way, for the result. */
  readonly warnings: string[] = [];
  private readonly plan: RunPlan;
  private readonly options: SolveOptions;
  private readonly yielder: Yielder;
  private gpu: Propagator | null = null;
  private cpu: Propagator | null = null;
  private plainSweeper: Propagator | null = null;
  private fallback: string | null = null;
  private losses = 0;

  constructor(plan: RunPlan, options: SolveOptions, yielder: Yielder = new Yielder()) {
    this.yielder = yielder;
    this.plan = plan;
    this.options = options;
  }

  get current(): Propagator {
    return this.gpu ?? this.host();
  }

  get engine(): Engine {
    return { ...this.current.engine, fallback: this.fallback };
  }

  host(): Propagator {
    this.cpu ??= tunedCpuSweeper(this.plan, this.options.threads) ?? this.plain();
    return this.cpu;
  }

  plain(): Propagator {
    this.plainSweeper ??= new PlainSweeper(this.plan);
    return this.plainSweeper;
  }

  async open(options: SolveOptions = this.options): Promise<void> {
    if (options.backend === "cpu") return;
    try {
      this.gpu = await openGpuSweeper(this.plan, options, this.yielder);
    } catch (error) {
      if (!(error instanceof BackendError)) throw error;
      await this.replaceGpu(error);
    }
  }

  async recover(error: BackendError): Promise<void> {
    if (!this.gpu) throw error;
    this.gpu.dispose();
    this.gpu = null;
    await this.replaceGpu(error);
  }

  dispose(): void {
    this.gpu?.dispose();
    this.cpu?.dispose();
  }

  private async replaceGpu(error: BackendError): Promise<void> {
    if (error instanceof DeviceLostError && ++this.losses < MOST_LOSSES) {
      await this.open({ ...this.options, device: undefined });
      const place = this.gpu ? "a new device" : "the CPU";
      this.warnings.push(`${error.message}. The run went on from its last iteration on ${place}.`);
    } else if (this.options.backend === "gpu") {
      throw error;
    } else {
      this.fallback = error.message;
      this.warnings.push(`Computing on the CPU: ${error.message}.`);
    }
  }
}
