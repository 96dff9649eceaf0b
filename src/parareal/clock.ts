import type { Yielder } from "../yielder.ts";
import type { ProgressEvent, Timings, WatchOptions } from "./events.ts";

type Phase = Exclude<ProgressEvent["phase"], "estimate">;

/** A run's timings and its reports of progress. */
export class Clock {
  readonly yielder: Yielder;
  readonly timings: Omit<Timings, "total" | "wait"> = {
    setup: 0,
    fine: 0,
    coarse: 0,
    transfer: 0,
    reference: 0,
  };
  /** The iteration in progress. */
  k = 0;
  private readonly onProgress: WatchOptions["onProgress"];

  constructor(yielder: Yielder, onProgress: WatchOptions["onProgress"]) {
    this.yielder = yielder;
    this.onProgress = onProgress;
  }

  async time<T>(phase: Phase, work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.timings[phase] += performance.now() - start;
    }
  }

  /** Books some of a phase's milliseconds as what they really were. */
  reassign(phase: Phase, { transfer, setup }: Pick<Timings, "transfer" | "setup">): void {
    this.timings[phase] -= transfer + setup;
    this.timings.transfer += transfer;
    this.timings.setup += setup;
  }

  progress(phase: Phase): (fraction: number) => void {
    return (fraction) => this.onProgress?.({ phase, k: this.k, fraction });
  }
}
