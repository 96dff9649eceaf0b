import { distance } from "../space/norms.ts";
import type { Clock } from "./clock.ts";
import type { CoarsePropagator } from "./coarse.ts";
import type { Diagnosis } from "./diagnosis.ts";
import type { Iteration, Status, WatchOptions } from "./events.ts";
import type { FinePropagator } from "./fine.ts";
import type { Increments } from "./increments.ts";
import type { Iterate } from "./iterate.ts";
import type { RunPlan } from "./plan.ts";
import type { Reference } from "./sequential.ts";
import { type RateEstimate, verdict } from "./stopping.ts";

/** An increment this large is about to leave float64's range. */
const OVERFLOWING = 1e280;

/** What the monitor looks at. */
export interface Watched {
  U: Iterate;
  fine: FinePropagator;
  coarse: CoarsePropagator;
  increments: Increments;
  diagnosis: Diagnosis;
  clock: Clock;
}

/** Watches the iteration from outside: it measures and reports each one, and says when to stop. */
export class Monitor {
  readonly iterations: Iteration[] = [];
  /** The last finished iterate at the end time. */
  final: Float64Array;
  /** Sequential stepping, if the true errors are wanted. */
  reference: Reference | null = null;
  private readonly plan: RunPlan;
  private readonly watched: Watched;
  private readonly prediction: RateEstimate;
  private readonly onIteration: WatchOptions["onIteration"];

  constructor(
    plan: RunPlan,
    watched: Watched,
    prediction: RateEstimate,
    onIteration: WatchOptions["onIteration"],
  ) {
    this.plan = plan;
    this.watched = watched;
    this.prediction = prediction;
    this.onIteration = onIteration;
    this.final = watched.U.state(0).slice();
  }

  /** Does the coarse work of the windows from `first` up to `end`, timed and open to cancellation. */
  inSequence(first: number, end: number, work: (n: number) => void): Promise<void> {
    const { clock } = this.watched;
    const report = clock.progress("coarse");
    return clock.time("coarse", async () => {
      for (let n = first; n < end; n++) {
        work(n);
        if (clock.yielder.due()) await clock.yielder.pause().then(() => report((n + 1) / end));
      }
    });
  }

  /** Records and reports an iteration. Returns how the run ends, or null if it goes on. */
  async finishIteration(): Promise<Status | null> {
    const { U, fine, coarse, increments, diagnosis, clock } = this.watched;
    const { method, windows } = this.plan;
    const { fault } = coarse;
    coarse.fault = null;
    if (fault) await diagnosis.check();

    const k = this.iterations.length;
    const increment = k === 0 ? null : U.increment;
    if (increment) increments.record(increment);
    increments.scale = U.scale;
    this.final = U.state(windows.count).slice();
    this.report({ k, increment: increment?.overall ?? null, error: this.trueError() });

    if (fault === "overflow" || !((increment?.overall ?? 0) < OVERFLOWING)) return "diverged";
    const status =
      increment &&
      verdict({
        increments: increments.relative(),
        isZero: increments.scale.overall === 0,
        tolerance: method.tolerance,
        prediction: this.prediction,
        precision: fine.precision,
        needsInterior: fine.steps.outputs.length > 0,
        allRetired: fine.exactWindows === windows.count,
        isAccurate: fine.isAccurate,
      });
    if (status || k === method.maxIterations) return status ?? "max-iterations";
    clock.k++;
    if (clock.yielder.due()) await clock.yielder.pause();
    return null;
  }

  private report(iteration: Iteration): void {
    const { U, fine, increments, clock } = this.watched;
    const { space, windows } = this.plan;
    const { frames } = fine.steps;
    this.iterations.push(iteration);
    for (let n = 0; iteration.k === 0 && frames && n < windows.count; n++)
      frames.interpolate(n, U.state(n), U.state(n + 1));
    this.onIteration?.({
      ...iteration,
      exactWindows: fine.exactWindows,
      arithmetic: fine.arithmetic,
      scale: increments.scale.overall,
      timings: { ...clock.timings },
      ...(frames && { picture: frames.picture(this.reference?.frames ?? null, space.species) }),
    });
  }

  private trueError(): number | null {
    const { space, windows } = this.plan;
    if (!this.reference) return null;
    const scratch = new Float64Array(space.size);
    let error = 0;
    for (let n = 1; n <= windows.count; n++)
      error = Math.max(
        error,
        distance(space, this.watched.U.state(n), this.reference.edges.state(n), scratch),
      );
    return error;
  }
}
