import type { JobInput, JobName, JobOutput } from "./jobs.ts";
import { type Connection, coreCount, startWorker } from "./platform.ts";

export { coreCount };

/** A worker that dies is replaced, unless this many have died in its place with no job finished between. */
const MOST_DEATHS_IN_A_ROW = 3;

/** A worker holds its next job while it runs one, so that it never waits for the calling thread. */
export const JOBS_IN_HAND = 2;

/** A place in the pool. Its worker answers jobs in order, and any number of runs can share it. */
export class Thread {
  isReady = false;
  private connection: Connection | undefined;
  private starting: Promise<void> | null = null;
  private isAwaitedToStart = false;
  private deathsInARow = 0;
  private readonly waiting: ((output: unknown) => void)[] = [];

  /** Starts a worker, if there is none and there may be one. */
  start(): void {
    if (this.deathsInARow < MOST_DEATHS_IN_A_ROW) this.starting ??= this.connect();
  }

  /** Resolves once the worker is ready, or has failed. */
  async started(): Promise<void> {
    this.isAwaitedToStart = true;
    this.holdProcess();
    await this.starting;
    this.isAwaitedToStart = false;
    this.holdProcess();
  }

  /**
   * Null if the job throws or the worker gives out. `input` is copied: once a thread has transferred any
   * buffer, V8 checks for that at every access to a typed array, which would slow the coarse steps.
   */
  run<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name> | null> {
    return new Promise((resolve) => {
      if (!this.isReady) return resolve(null);
      this.connection?.post({ name, input });
      this.waiting.push(resolve as (output: unknown) => void);
      this.holdProcess();
    });
  }

  private connect(): Promise<void> {
    return new Promise((resolve) => {
      let hasFailed = false;
      const onMessage = (output: unknown): void => {
        if (hasFailed) return;
        if (output) this.deathsInARow = 0;
        this.isReady = true;
        this.waiting.shift()?.(output);
        this.holdProcess();
        resolve();
      };
      const onFailure = (): void => {
        if (hasFailed) return;
        hasFailed = true;
        // One that could not start, as under a page's security policy, would not start next time.
        this.deathsInARow = this.isReady ? this.deathsInARow + 1 : MOST_DEATHS_IN_A_ROW;
        this.isReady = false;
        this.connection = undefined;
        this.starting = null;
        for (const answer of this.waiting.splice(0)) answer(null);
        resolve();
      };
      startWorker({ onMessage, onFailure }).then((connection) => {
        this.connection = connection;
        this.holdProcess();
      }, onFailure);
    });
  }

  private holdProcess(): void {
    this.connection?.setAwaited(this.isAwaitedToStart || this.waiting.length > 0);
  }
}

const pool: Thread[] = [];

/** Starts the pool's first `count` threads, and returns those of them that can take a job now. */
export function readyThreads(count: number): Thread[] {
  while (pool.length < count) pool.push(new Thread());
  const threads = pool.slice(0, count);
  for (const thread of threads) thread.start();
  return threads.filter((thread) => thread.isReady);
}

/** How many workers to use, under the user's `limit`. Two are granted even on one core. */
export async function threadCount(limit: number | undefined): Promise<number> {
  const cores = await coreCount();
  return Math.min(limit ?? cores, Math.max(cores, 2));
}

/**
 * A job's outputs for each of `inputs`, from the workers, whose start it awaits. An output is null
 * where no worker could make it, as when `threadLimit` is 1: the caller then does that work itself.
 * Each input should be some milliseconds' work.
 */
export async function runJobs<Name extends JobName>(
  name: Name,
  inputs: JobInput<Name>[],
  signal?: AbortSignal,
  threadLimit?: number,
): Promise<(JobOutput<Name> | null)[]> {
  const count = threadLimit === 1 ? 0 : Math.min(inputs.length, await threadCount(threadLimit));
  const outputs: (JobOutput<Name> | null)[] = inputs.map(() => null);
  let next = 0;
  const feed = async (thread: Thread): Promise<void> => {
    while (next < inputs.length && thread.isReady && !signal?.aborted) {
      const index = next++;
      outputs[index] = await thread.run(name, inputs[index]);
    }
  };
  readyThreads(count);
  await Promise.all(
    pool.slice(0, count).map(async (thread) => {
      await thread.started();
      await Promise.all(Array.from({ length: JOBS_IN_HAND }, () => feed(thread)));
    }),
  );
  return outputs;
}
