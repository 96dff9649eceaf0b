import type { Gpu } from "../../devices/gpu/device.ts";
import type { Arithmetic, Engine, Kernel } from "../../stepping/engine.ts";
import type { Propagator, Sweep, SweepOutcome } from "../../stepping/propagator.ts";
import { splitIntoBatches } from "./batching.ts";
import type { FineProgram, LinePlan } from "./fine-program.ts";
import { type FineKernel, sweepWith } from "./kernel.ts";
import { describeShape } from "./kernels/index.ts";
import type { GpuOptions } from "./options.ts";
import { chooseKernel, type FineChoice, trialOn } from "./tuning.ts";
import { CutShortError } from "./window-slices.ts";
import { Workspace } from "./workspace.ts";

type ProgramMaker = (arithmetic: Arithmetic, isProvisional: boolean) => FineProgram;

/** The fine sweep of any equation on a line. Each arithmetic has its own program, and its own choice of kernel. */
export class LineSweeper implements Propagator {
  readonly engine: Engine;
  private readonly gpu: Gpu;
  private readonly plan: LinePlan;
  private readonly makeProgram: ProgramMaker;
  private readonly wanted: Kernel;
  private readonly workspace: Workspace;
  private readonly choices = new Map<Arithmetic, { program: FineProgram; choice: FineChoice }>();
  /** The kernels that have given way in this run. */
  private readonly dropped: string[] = [];
  private latest: FineChoice;
  /** Whether the latest sweep's failures may well be those of undamped Newton, and so of any kernel. */
  private isExcused = false;

  constructor(
    gpu: Gpu,
    plan: LinePlan,
    { precision = "adaptive", kernel = "auto", threads }: GpuOptions,
    makeProgram: ProgramMaker,
  ) {
    this.makeProgram = makeProgram;
    this.plan = plan;
    this.wanted = kernel;
    this.gpu = gpu;
    this.engine = { backend: "gpu", precision, adapter: { ...gpu.adapter }, kernel: "", fallback: null };
    // Two-float needs the most room, so a kernel that cannot hold the run is refused here.
    const { program, choice } = this.choiceFor(precision === "single" ? "single" : "double");
    this.workspace = new Workspace(gpu, program, threads);
    this.latest = choice;
    this.engine.kernel = describeShape(program, choice.shape);
    if (program.readsTimes)
      this.workspace.prepareTimes(splitIntoBatches(gpu, program, choice.shape, 0, 1)[0]);
  }

  async sweep(sweep: Sweep): Promise<SweepOutcome> {
    const { workspace } = this;
    const { arithmetic, yielder } = sweep;
    const before = { transfer: workspace.transfer, work: workspace.slices.tally.device };
    let setup = 0;
    const asSetup = async <T>(action: () => T | Promise<T>): Promise<T> => {
      const started = performance.now();
      const result = await action();
      setup += performance.now() - started;
      return result;
    };

    const { choice } = this.choiceFor(arithmetic);
    this.latest = choice;
    const kernel = await asSetup(() => choice.kernel(yielder));
    this.engine.kernel = describeShape(kernel.program, kernel.shape);
    const trial = choice.challenger && trialOn(workspace.gpu, sweep);

    // Further kernels compile while this one works, but not before it has begun.
    let hasBegun = false;
    const onProgress = (fraction: number): void => {
      if (!hasBegun) setup += this.compileAhead(arithmetic);
      hasBegun = true;
      sweep.onProgress?.(fraction);
    };
    const failed = await this.sweepOrFail(kernel, { ...sweep, onProgress });
    if (failed.length === 0) {
      if (trial) await asSetup(() => choice.challenge(trial, yielder));
      choice.earn(workspace.slices.tally.device - before.work);
    }
    return { failed, setup, transfer: workspace.transfer - before.transfer };
  }

  giveWay(): boolean {
    const { kernel } = this.latest.shape;
    if (this.isExcused || !this.latest.canGiveWay) return false;
    this.dropped.push(kernel);
    for (const { choice } of this.choices.values()) choice.giveWay(kernel);
    return true;
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private choiceFor(arithmetic: Arithmetic): { program: FineProgram; choice: FineChoice } {
    const known = this.choices.get(arithmetic);
    if (known) return known;
    const program = this.makeProgram(arithmetic, this.engine.precision === "adaptive");
    const choice = chooseKernel(this.gpu, program, this.wanted);
    for (const kernel of this.dropped) choice.giveWay(kernel);
    this.choices.set(arithmetic, { program, choice });
    return { program, choice };
  }

  /** Starts on the kernel that `adaptive` will want next, and on a challenger. Returns the milliseconds that took. */
  private compileAhead(arithmetic: Arithmetic): number {
    const started = performance.now();
    if (this.engine.precision === "adaptive") {
      if (arithmetic === "single") this.choiceFor("double").choice.prepare();
      if (arithmetic === "double" && this.plan.space.isLinear) this.choiceFor("difference").choice.prepare();
    }
    const { challenger } = this.latest;
    if (challenger) this.latest.prepare(challenger);
    return performance.now() - started;
  }

  /** A kernel that never finishes a dispatch has failed every window, if there is another to take over. */
  private async sweepOrFail(kernel: FineKernel, sweep: Sweep): Promise<number[]> {
    this.isExcused = false;
    try {
      const failed = await sweepWith(this.workspace, kernel, sweep);
      this.isExcused = !this.plan.space.isLinear && kernel.hasSettledStep;
      return failed;
    } catch (error) {
      if (!(error instanceof CutShortError && this.latest.canGiveWay)) throw error;
      return Array.from({ length: sweep.end - sweep.first }, (_, index) => sweep.first + index);
    }
  }
}
