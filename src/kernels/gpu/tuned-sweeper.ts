import type { Gpu } from "../../devices/gpu/device.ts";
import type { Arithmetic, Engine, Precision } from "../../stepping/engine.ts";
import type { Propagator, Sweep, SweepOutcome } from "../../stepping/propagator.ts";
import { Driver } from "./driver.ts";
import { type CompiledKernel, CutShortError, type KernelOffer } from "./kernel.ts";
import { chooseKernel, type FineChoice, trialOn } from "./tuning.ts";

/** The GPU's fine propagator. For each arithmetic it chooses among the kernels on offer, and has the driver run them. */
export class TunedSweeper implements Propagator {
  readonly engine: Engine;
  private readonly gpu: Gpu;
  private readonly offerFor: (arithmetic: Arithmetic) => KernelOffer;
  private readonly isLinear: boolean;
  private readonly driver: Driver;
  private readonly choices = new Map<Arithmetic, FineChoice>();
  /** The kernels that have failed in this run. */
  private readonly dropped: string[] = [];
  private latest: FineChoice;
  /** Whether the latest sweep's failures may well be those of undamped Newton, and so of any kernel. */
  private mayBlameNewton = false;

  /** Throws a BackendError that says why, if no kernel can hold the run. */
  constructor(
    gpu: Gpu,
    offerFor: (arithmetic: Arithmetic) => KernelOffer,
    precision: Precision,
    threadLimit?: number,
  ) {
    this.gpu = gpu;
    this.offerFor = offerFor;
    this.driver = new Driver(gpu, threadLimit);
    // Two-float needs the most room.
    const arithmetic = precision === "single" ? "single" : "double";
    const offer = offerFor(arithmetic);
    this.latest = chooseKernel(gpu, offer);
    this.choices.set(arithmetic, this.latest);
    const kernels = offer.kernelsOf(this.latest.shape);
    this.driver.prepare(kernels);
    this.isLinear = kernels.every(({ plan }) => plan.space.isLinear);
    const kernel = kernels[0].description;
    this.engine = { backend: "gpu", precision, adapter: { ...gpu.adapter }, kernel, fallback: null };
  }

  async sweep(sweep: Sweep): Promise<SweepOutcome> {
    const { driver } = this;
    const { arithmetic, yielder } = sweep;
    const before = { transfer: driver.transfer, work: driver.slices.tally.device };
    let setup = 0;
    const asSetup = async <T>(action: () => Promise<T>): Promise<T> => {
      const started = performance.now();
      const result = await action();
      setup += performance.now() - started;
      return result;
    };

    const choice = this.choiceFor(arithmetic);
    this.latest = choice;
    const kernels = await asSetup(() => choice.kernel(yielder));
    this.engine.kernel = kernels[0].description;
    const trial = choice.challenger && trialOn(this.gpu, sweep);

    // Further kernels compile while this one works, but not before it has begun.
    let hasBegun = false;
    const onProgress = (fraction: number): void => {
      if (!hasBegun) setup += this.compileAhead(arithmetic);
      hasBegun = true;
      sweep.onProgress?.(fraction);
    };
    const failed = await this.sweepOrFail(kernels, { ...sweep, onProgress });
    if (failed.length === 0) {
      if (trial) await asSetup(() => choice.challenge(trial, yielder));
      choice.earn(driver.slices.tally.device - before.work);
    }
    return { failed, setup, transfer: driver.transfer - before.transfer };
  }

  switchKernel(): boolean {
    const { kernel } = this.latest.shape;
    if (this.mayBlameNewton || !this.latest.hasOtherKernel) return false;
    this.dropped.push(kernel);
    for (const choice of this.choices.values()) choice.drop(kernel);
    return true;
  }

  dispose(): void {
    this.driver.dispose();
  }

  private choiceFor(arithmetic: Arithmetic): FineChoice {
    const choice = this.choices.get(arithmetic) ?? chooseKernel(this.gpu, this.offerFor(arithmetic));
    this.choices.set(arithmetic, choice);
    for (const kernel of this.dropped) choice.drop(kernel);
    return choice;
  }

  /** Starts on the kernel that `adaptive` will want next, and on a challenger. Returns the milliseconds that took. */
  private compileAhead(arithmetic: Arithmetic): number {
    const started = performance.now();
    if (this.engine.precision === "adaptive") {
      if (arithmetic === "single") this.choiceFor("double").prepare();
      if (arithmetic === "double" && this.isLinear) this.choiceFor("difference").prepare();
    }
    const { challenger } = this.latest;
    if (challenger) this.latest.prepare(challenger);
    return performance.now() - started;
  }

  /** A kernel that never finishes a dispatch has failed every window, if there is another to take over. */
  private async sweepOrFail(kernels: CompiledKernel[], sweep: Sweep): Promise<number[]> {
    this.mayBlameNewton = false;
    try {
      const failed = await this.driver.sweep(kernels, sweep);
      this.mayBlameNewton = !this.isLinear && this.driver.hasSettledStep(kernels);
      return failed;
    } catch (error) {
      if (!(error instanceof CutShortError && this.latest.hasOtherKernel)) throw error;
      return Array.from({ length: sweep.end - sweep.first }, (_, index) => sweep.first + index);
    }
  }
}
