import type { Clock } from "./clock.ts";
import type { Status } from "./events.ts";
import type { Iterate } from "./iterate.ts";
import type { Fine } from "./propagators.ts";
import { type ConvergenceState, verdict } from "./stopping.ts";

/** An increment this large is about to leave float64's range. */
const OVERFLOWING = 1e280;

export interface MonitorSettings
  extends Pick<ConvergenceState, "tolerance" | "prediction" | "needsInterior"> {
  maxIterations: number;
  /** Hears of each finished iteration. The guess has no increment. */
  report(k: number, increment: number | null): Promise<void>;
  /** Whether a propagator has left float64's range, which the iterate need not show. */
  hasOverflowed?(): boolean;
}

/** Watches the iteration from outside: it measures each one, and says when to stop. */
export class Monitor<Edge> {
  private readonly U: Iterate<Edge>;
  private readonly fine: Fine<Edge>;
  private readonly clock: Clock;
  private readonly settings: MonitorSettings;

  constructor(U: Iterate<Edge>, fine: Fine<Edge>, clock: Clock, settings: MonitorSettings) {
    this.U = U;
    this.fine = fine;
    this.clock = clock;
    this.settings = settings;
  }

  /** Does the coarse work of the windows from `first` on, timed and open to cancellation. */
  inSequence(first: number, work: (n: number) => Promise<void>): Promise<void> {
    const { U, clock } = this;
    const report = clock.progress("coarse");
    return clock.time("coarse", async () => {
      for (let n = first; n < U.windows; n++) {
        await work(n);
        if (clock.yielder.due()) await clock.yielder.pause().then(() => report((n + 1) / U.windows));
      }
    });
  }

  /** Measures and reports an iteration. Returns how the run ends, or null if it goes on. */
  async finishIteration(): Promise<Status | null> {
    const { U, fine, clock, settings } = this;
    const increment = await clock.time("coarse", async () => {
      await U.measureScale();
      return clock.k === 0 ? null : U.measureIncrement();
    });
    await settings.report(clock.k, increment);

    if (settings.hasOverflowed?.() || !((increment ?? 0) < OVERFLOWING)) return "diverged";
    const status =
      increment === null
        ? null
        : verdict({
            ...settings,
            increments: U.relativeIncrements(),
            isZero: U.scale.overall === 0,
            precision: fine.precision,
            allRetired: fine.exactWindows === U.windows,
            isAccurate: fine.isAccurate,
          });
    if (status || clock.k === settings.maxIterations) return status ?? "max-iterations";
    clock.k++;
    if (clock.yielder.due()) await clock.yielder.pause();
    return null;
  }
}
