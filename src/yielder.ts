import type { Work } from "./work.ts";

/** The run's signal was aborted. */
export class Cancelled extends Error {}

const BUSY_MILLISECONDS = 25;
/** Some milliseconds' worth. Work of fewer operations is finished even after a cancellation. */
const SLICE_OPERATIONS = 2 ** 19;

/** Lets a long loop give way to the event loop, where a cancellation can reach it. */
export class Yielder {
  readonly signal: AbortSignal | undefined;
  /** Milliseconds that this thread has spent in `waitFor`. */
  waited = 0;
  private nextPause: number = performance.now() + BUSY_MILLISECONDS;

  constructor(signal?: AbortSignal) {
    this.signal = signal;
  }

  /** Use as `if (yielder.due()) await yielder.pause()`, which keeps the common case free of promises. */
  due(): boolean {
    return performance.now() > this.nextPause || this.signal?.aborted === true;
  }

  /** Throws `Cancelled` once the signal is aborted. */
  async pause(): Promise<void> {
    if (!this.signal?.aborted) await nextTask();
    if (this.signal?.aborted) throw new Cancelled();
    this.nextPause = performance.now() + BUSY_MILLISECONDS;
  }

  /** Pauses between two phases that a cancelled run must pass too. Returns whether the run goes on. */
  async goesOn(): Promise<boolean> {
    if (this.due() && !this.signal?.aborted) await nextTask();
    return !this.signal?.aborted;
  }

  /** Does the work in slices. Throws `Cancelled` once the signal is aborted. */
  async perform<T>(work: Work<T>): Promise<T> {
    for (let operations = 0; ; ) {
      const part = work.next();
      if (part.done) return part.value;
      operations += part.value;
      if (operations < SLICE_OPERATIONS) continue;
      operations = 0;
      if (this.due()) await this.pause();
    }
  }

  /** Likewise for work that a cancelled run does without. Then it returns null. */
  async unlessCancelled<T>(work: Work<T>): Promise<T | null> {
    try {
      return (await this.goesOn()) ? await this.perform(work) : null;
    } catch (error) {
      if (error instanceof Cancelled) return null;
      throw error;
    }
  }

  /** Waits for the device or for workers, and counts the time. Calls must not overlap. */
  async waitFor<T>(work: Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await work;
    } finally {
      this.waited += performance.now() - start;
    }
  }

  /** Waits for work that cannot be stopped, but no longer than the run goes on. */
  race<T>(work: Promise<T>): Promise<T> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(new Cancelled());
      signal?.addEventListener("abort", cancel);
      work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", cancel));
      if (signal?.aborted) cancel();
    });
  }
}

/** Not a timer: browsers delay those by 4 ms, and by a second in a hidden tab. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
