import { BackendError } from "../errors.ts";
import { leaveOutOr } from "../problem/leave-out.ts";
import type { Arithmetic, Precision } from "../stepping/engine.ts";
import type { Backends } from "./backends.ts";
import type { Clock } from "./clock.ts";
import type { SteppedCoarse } from "./coarse-stepped.ts";
import type { Diagnosis } from "./diagnosis.ts";
import type { Iterate } from "./iterate.ts";
import type { RunPlan } from "./plan.ts";
import { PrecisionSchedule } from "./precision.ts";
import type { Fine, FineResults } from "./propagators.ts";
import { WindowSteps } from "./window-steps.ts";

interface FineServices {
  backends: Backends;
  clock: Clock;
  diagnosis: Diagnosis;
  coarse: SteppedCoarse;
}

/** F as BDF steps on a backend. It chooses each sweep's arithmetic, retires windows, and recovers from whatever fails. */
export class FinePropagator implements Fine<Float64Array> {
  /** How many sweeps ran in each arithmetic, and that of the latest. */
  readonly sweeps: Record<Arithmetic, number> = { single: 0, double: 0, difference: 0 };
  arithmetic: Arithmetic | null = null;
  /** Whether the plain sweeper has had to step a window for a kernel. */
  hasRescued = false;
  readonly steps: WindowSteps;
  private readonly plan: RunPlan;
  private readonly schedule: PrecisionSchedule;
  private readonly services: FineServices;
  private hadFailure = false;
  /** For each sweep, whether it stepped every window with the run's full accuracy. */
  private readonly accuracies: boolean[] = [];

  constructor(plan: RunPlan, predictedRate: number | null, services: FineServices) {
    this.plan = plan;
    this.schedule = new PrecisionSchedule(plan, predictedRate);
    this.services = services;
    this.steps = new WindowSteps(plan, services.clock.yielder);
  }

  get precision(): Precision {
    return this.services.backends.current.engine.precision;
  }

  get exactWindows(): number {
    return this.schedule.retired;
  }

  get isAccurate(): boolean {
    return this.accuracies.slice(this.plan.method.relaxation === "FCF" ? -2 : -1).every(Boolean);
  }

  /** One sweep, begun again on another kernel, device or backend if this one gives out. */
  async sweep(U: Iterate<Float64Array>): Promise<FineResults<Float64Array>> {
    const { schedule, steps } = this;
    const { backends, clock, coarse } = this.services;
    if (schedule.retired === this.plan.windows.count && schedule.isAccurate)
      return { first: schedule.retired, F: steps.results };

    let failed: number[] | null = null;
    while (!failed) {
      try {
        failed = await clock.time("fine", () => this.attempt(U));
      } catch (error) {
        if (!(error instanceof BackendError)) throw error;
        await clock.time("fine", () => backends.recover(error));
      }
    }
    const first = schedule.retired;
    // Plain stepping passes these windows, so only the iterate was poor. G stands in for one iteration.
    for (const n of failed) await clock.yielder.perform(coarse.predict(n, U.at(n), steps.results.at(n)));
    schedule.retire();
    this.hadFailure = failed.length > 0;
    this.accuracies.push(schedule.isAccurate && !this.hadFailure);
    return { first, F: steps.results };
  }

  /** Returns the windows that failed, or null if another kernel or arithmetic should try. */
  private async attempt(U: Iterate<Float64Array>): Promise<number[] | null> {
    const { schedule, steps, precision } = this;
    const { space, windows } = this.plan;
    const { backends, clock, diagnosis } = this.services;
    const sweeper = backends.current;
    const arithmetic = schedule.choose({
      precision,
      increments: U.relativeIncrements(),
      drift: () => U.relate(steps.drift(U, schedule.retired)),
      hadFailure: this.hadFailure,
    });
    const first = schedule.retired;
    const isAnchor = arithmetic === "double" && precision === "adaptive" && space.isLinear;
    const request = { first, end: windows.count, arithmetic, isAnchor, onProgress: clock.progress("fine") };
    const outcome = await steps.run(sweeper, U, request);
    clock.reassign("fine", { transfer: outcome.transfer, setup: outcome.setup });

    // An f32 sweep of `adaptive` needs no rescue: a two-float one follows any failure.
    const isProvisional = precision === "adaptive" && arithmetic !== "double";
    if (isProvisional && outcome.failed[0] === first) {
      this.hadFailure = true;
      return null;
    }
    const plain = backends.plain();
    const failed: number[] = [];
    for (const n of outcome.failed) {
      const retry = { first: n, end: n + 1, arithmetic: "double" as const, isAnchor };
      if (isProvisional || sweeper === plain || (await steps.run(plain, U, retry)).failed.length > 0) {
        failed.push(n);
        await diagnosis.check();
      } else if (n === first && sweeper.switchKernel?.()) {
        // This window started from an exact state, so the kernel is at fault.
        return null;
      } else {
        this.hasRescued = true;
      }
    }
    // Sequential stepping passes this window, from a state within rounding of the one that fails.
    if (failed[0] === first) {
      const remedy = leaveOutOr({}, ["steps"], "raise grid.steps");
      throw new BackendError(
        `A step in window ${first + 1} is at the very limit of Newton's method. ${remedy}`,
      );
    }
    this.arithmetic = arithmetic;
    this.sweeps[arithmetic]++;
    schedule.accept(arithmetic);
    return failed;
  }
}
