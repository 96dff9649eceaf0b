import { BackendError, StepError } from "../errors.ts";
import { distance } from "../numerics/system.ts";
import type { Arithmetic, Iteration, ProgressEvent, SolveOptions, Status, Timings } from "../run.ts";
import { Cancelled, type Yielder } from "../yielder.ts";
import { FinePropagator } from "./fine.ts";
import { Iterate } from "./iterate.ts";
import { PrecisionSchedule } from "./precision.ts";
import { diagnose, type Reference, stepSequentially } from "./sequential.ts";
import { verdict } from "./stopping.ts";
import type { FineSweeper, Plan } from "./sweeper.ts";
import { slopeRange } from "./warnings.ts";

/** The backend in use, which may change in mid-run. */
export interface Backends {
  readonly current: FineSweeper;
  /** A float64 sweeper, for the reference. */
  host(): FineSweeper;
  /** Replaces `current` after a failure, or throws. */
  recover(error: BackendError): Promise<void>;
}

type Listeners = Pick<SolveOptions, "onProgress" | "onIteration">;

/** One run of parareal, from its guess to its verdict. */
export class Loop {
  readonly iterate: Iterate;
  readonly iterations: Iteration[] = [];
  readonly sweeps: Record<Arithmetic, number> = { single: 0, double: 0, difference: 0 };
  readonly timings: Omit<Timings, "total"> = { setup: 0, fine: 0, coarse: 0, transfer: 0, reference: 0 };
  /** The last finished iterate at the end time, and its size. */
  final: Float64Array;
  scale: number;
  /** The extremes of dr/du, on the initial state and on a solution that was reached. */
  slopes: [number, number];
  private readonly plan: Plan;
  private readonly backends: Backends;
  private readonly yielder: Yielder;
  private readonly listeners: Listeners;
  private readonly fine: FinePropagator;
  private readonly schedule: PrecisionSchedule;
  private readonly increments: number[] = [];
  private reference: Reference | null = null;
  private diagnosis: Promise<void> | undefined;
  private failed: number[] = [];

  constructor(
    plan: Plan,
    backends: Backends,
    yielder: Yielder,
    listeners: Listeners,
    predictedRate: number | null,
  ) {
    this.plan = plan;
    this.backends = backends;
    this.yielder = yielder;
    this.listeners = listeners;
    this.iterate = new Iterate(plan, yielder);
    this.fine = new FinePropagator(plan, yielder);
    this.schedule = new PrecisionSchedule(plan, predictedRate);
    this.final = this.iterate.edges.at(0).slice();
    this.scale = this.iterate.scale;
    this.slopes = slopeRange(plan, this.iterate.edges, 1);
  }

  async run(withReference: boolean): Promise<Status> {
    try {
      if (withReference) await this.timed("reference", () => this.stepReference());
      const status = await this.iterateToEnd();
      await this.checkGrowth(status);
      return status;
    } catch (error) {
      if (error instanceof Cancelled) return "cancelled";
      if (error instanceof StepError) error.iterations = this.iterations;
      throw error;
    }
  }

  private async iterateToEnd(): Promise<Status> {
    const { iterate, fine, schedule, increments } = this;
    const { model, windows } = this.plan;
    const { tolerance, maxIterations } = model.spec.parareal;
    await this.yielder.pause();
    await this.timed("coarse", () => iterate.guess(this.progress("coarse")));
    if (await this.finishIteration(null, null)) return "diverged";

    for (let k = 1; k <= maxIterations; k++) {
      if (this.yielder.due()) await this.yielder.pause();
      const arithmetic = await this.timed("fine", () => this.sweep());
      const first = schedule.retired;
      for (const window of this.failed) iterate.substitute(fine.results, window);
      const increment = await this.timed("coarse", () =>
        iterate.update(fine.results, first, this.progress("coarse")),
      );
      increments.push(increment);
      if (this.failed[0] !== first) schedule.retire();
      if (await this.finishIteration(increment, arithmetic)) return "diverged";

      const status = verdict({
        increments,
        scale: this.scale,
        tolerance,
        precision: this.backends.current.engine.precision,
        allRetired: schedule.retired === windows.count,
        isAccurate: schedule.isAccurate && this.failed.length === 0,
      });
      if (status) return status;
    }
    return "max-iterations";
  }

  /** One fine sweep, begun again on another device or backend if this one gives out. */
  private async sweep(): Promise<Arithmetic> {
    const { iterate, fine, schedule, timings, scale } = this;
    for (;;) {
      const sweeper = this.backends.current;
      const arithmetic = schedule.choose({
        precision: sweeper.engine.precision,
        increments: this.increments.map((increment) => increment / scale),
        drift: () => fine.drift(iterate.edges, schedule.retired) / (scale || 1),
        hadFailure: this.failed.length > 0,
      });
      try {
        const first = schedule.retired;
        const { failed, transfer, setup } = await fine.propagate(
          sweeper,
          iterate.edges,
          first,
          arithmetic,
          this.progress("fine"),
        );
        timings.fine -= transfer + setup;
        timings.transfer += transfer;
        timings.setup += setup;
        if (failed.length > 0) await this.diagnose();
        // The first window starts from an exact state, so no later iteration would fare better there.
        const canImprove = sweeper.engine.precision === "adaptive" && arithmetic !== "double";
        if (failed[0] === first && !canImprove) throw unreachable(first, arithmetic);
        this.failed = failed;
        this.sweeps[arithmetic]++;
        schedule.accept(arithmetic);
        return arithmetic;
      } catch (error) {
        if (!(error instanceof BackendError)) throw error;
        await this.backends.recover(error);
      }
    }
  }

  /** Records and reports an iteration. Returns whether its values have left float64's range. */
  private async finishIteration(increment: number | null, arithmetic: Arithmetic | null): Promise<boolean> {
    const { iterate, fine, reference } = this;
    const { windows, layout } = this.plan;
    const { fault } = iterate.coarse;
    iterate.coarse.fault = null;
    if (fault) await this.diagnose();

    const k = this.iterations.length;
    const iteration = { k, increment, error: reference && this.errorAgainst(reference) };
    this.iterations.push(iteration);
    this.final = iterate.edges.at(windows.count).slice();
    this.scale = iterate.scale;
    for (let n = 0; k === 0 && fine.frames && n < windows.count; n++) {
      layout?.interpolate(fine.frames, n, iterate.edges.at(n), iterate.edges.at(n + 1));
    }
    this.listeners.onIteration?.({
      ...iteration,
      exactWindows: this.schedule.retired,
      arithmetic,
      scale: this.scale,
      ...(layout && fine.frames && { picture: layout.picture(fine.frames, reference?.frames ?? null) }),
    });
    return fault === "overflow";
  }

  private errorAgainst({ edges }: Reference): number {
    const { model, windows } = this.plan;
    const scratch = new Float64Array(model.system.nodes);
    let error = 0;
    for (let n = 1; n <= windows.count; n++) {
      error = Math.max(error, distance(model.system, this.iterate.edges.at(n), edges.at(n), scratch));
    }
    return error;
  }

  private async stepReference(): Promise<void> {
    this.reference = await stepSequentially(
      this.plan,
      this.backends.host(),
      this.yielder,
      this.progress("reference"),
    );
    if (this.reference) return;
    await this.diagnose();
    throw new BackendError(
      "The sequential reference failed on a step that it barely reaches; raise grid.steps",
    );
  }

  /** Steps can leap across a blow-up without failing. What they leave is a reaction too steep for them. */
  private async checkGrowth(status: Status): Promise<void> {
    const { model, windows } = this.plan;
    const slopes = slopeRange(this.plan, this.reference?.edges ?? this.iterate.edges, windows.count + 1);
    if (!model.terms.linear && slopes[1] * model.timeStep > 0.25) await this.diagnose();
    if (status === "converged" || this.reference) this.slopes = slopes;
  }

  private diagnose(): Promise<void> {
    this.diagnosis ??= diagnose(this.plan, this.yielder);
    return this.diagnosis;
  }

  private progress(phase: ProgressEvent["phase"]): (fraction: number) => void {
    return (fraction) => this.listeners.onProgress?.({ phase, k: this.iterations.length, fraction });
  }

  private async timed<T>(part: "fine" | "coarse" | "reference", work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.timings[part] += performance.now() - start;
    }
  }
}

function unreachable(window: number, arithmetic: Arithmetic): BackendError {
  const remedy = arithmetic === "single" ? 'precision "double"' : 'backend "cpu"';
  return new BackendError(
    `A step in window ${window + 1} failed in ${arithmetic} arithmetic, though plain float64 stepping passes it; ` +
      `raise grid.steps, or use ${remedy}`,
  );
}
