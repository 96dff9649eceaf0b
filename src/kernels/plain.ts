import { isIllPosed } from "../parareal/diagnosis.ts";
import type { RunPlan } from "../parareal/plan.ts";
import type { FineSweeper, Sweep, SweepOutcome } from "../parareal/sweeper.ts";
import { BdfStepper } from "../stepping/bdf-stepper.ts";
import type { Engine } from "../stepping/engine.ts";

/**
 * Steps any discretisation, a window at a time on the calling thread, with no generated code. It is
 * the yardstick for the tuned sweepers, and takes the problems and the windows that they cannot.
 */
export class PlainSweeper implements FineSweeper {
  readonly engine: Engine = {
    backend: "cpu",
    precision: "double",
    adapter: null,
    kernel: "plain stepping",
    fallback: null,
  };
  private readonly plan: RunPlan;
  private readonly stepper: BdfStepper;

  constructor(plan: RunPlan) {
    this.plan = plan;
    this.stepper = new BdfStepper(plan.space, plan.windows.order, plan.windows.timeStep);
  }

  async sweep(sweep: Sweep): Promise<SweepOutcome> {
    const { first, end, levels } = sweep;
    const length = this.plan.history.length;
    const failed: number[] = [];
    for (let n = first; n < end; n++) {
      const own = levels.subarray((n - first) * length, (n - first + 1) * length);
      this.stepper.load(own);
      if (await this.stepWindow(sweep, n)) this.stepper.store(own);
      else failed.push(n);
    }
    return { failed, transfer: 0, setup: 0 };
  }

  dispose(): void {}

  /** Returns whether every step passed. */
  private async stepWindow(
    { first, end, frames, recorded = [], yielder, onProgress }: Sweep,
    n: number,
  ): Promise<boolean> {
    const { stepper } = this;
    const { space, windows, layout } = this.plan;
    const steps = windows.length(n);
    for (let step = windows.startingSteps(n) + 1; step <= steps; step++) {
      const time = windows.time(windows.edge(n) + step);
      if (stepper.step(time) || isIllPosed(space, stepper.state, time)) return false;
      for (const { recording, values } of recorded)
        recording.record(values, windows.edge(n) + step, stepper.state);
      if (frames) layout?.record(frames, n, step, stepper.state);
      if (yielder.due())
        await yielder.pause().then(() => onProgress?.((n - first + step / steps) / (end - first)));
    }
    return true;
  }
}
