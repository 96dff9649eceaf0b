import type { Yielder } from "../yielder.ts";
import type { ProgressEvent, Timings, WatchOptions } from "./events.ts";

type Phase = Exclude<keyof Timings, "estimate" | "total" | "wait">;

/** A run's timings and its reports of progress. */
export class Clock {
  readonly yielder: Yielder;
  readonly timings: Record<Phase, number> = {
    setup: 0,
    fine: 0,
    coarse: 0,
    transfer: 0,
    reference: 0,
    diagnosis: 0,
    output: 0,
  };
  /** The iteration in progress. */
  k = 0;
  private phase: Phase | null = null;
  private since = 0;
  private readonly onProgress: WatchOptions["onProgress"];

  constructor(yielder: Yielder, onProgress: WatchOptions["onProgress"]) {
    this.yielder = yielder;
    this.onProgress = onProgress;
  }

  /** Calls may nest. The time of an inner phase does not count for the outer one. */
  async time<T>(phase: Phase, work: () => Promise<T>): Promise<T> {
    const outer = this.enter(phase);
    try {
      return await work();
    } finally {
      this.enter(outer);
    }
  }

  /** Books some of a phase's milliseconds as what they really were. */
  reassign(phase: Phase, { transfer, setup }: Pick<Timings, "transfer" | "setup">): void {
    this.timings[phase] -= transfer + setup;
    this.timings.transfer += transfer;
    this.timings.setup += setup;
  }

  progress(phase: ProgressEvent["phase"]): (fraction: number) => void {
    return (fraction) => this.onProgress?.({ phase, k: this.k, fraction });
  }

  /** Returns the phase that it leaves. */
  private enter(next: Phase | null): Phase | null {
    const { phase } = this;
    const now = performance.now();
    if (phase) this.timings[phase] += now - this.since;
    [this.phase, this.since] = [next, now];
    return phase;
  }
}
