import { proxy, wrap } from "comlink";
import type { TaskWorker } from "./task-worker.ts";

/** A worker that ignores an abort for this long is replaced. */
const GRACE_MILLISECONDS = 2000;

export type Task<Input, Event, Output> = (
  input: Input,
  options?: { signal?: AbortSignal; onEvent?: (event: Event) => void },
) => Promise<Output>;

interface Connection<Input, Event, Output> {
  worker: Worker;
  remote: TaskWorker<Input, Event, Output>;
  crashed: Promise<never>;
}

/**
 * Runs calls in turn on one worker, which starts at the first call and then stays. Once a call's signal
 * aborts, it delivers no more events and rejects with the signal's reason, so nothing stale gets through.
 */
export function createTask<Input, Event, Output>(start: () => Worker): Task<Input, Event, Output> {
  let connection: Connection<Input, Event, Output> | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function discard(worker: Worker): void {
    worker.terminate();
    if (connection?.worker === worker) connection = undefined;
  }

  function connect(): Connection<Input, Event, Output> {
    const worker = start();
    const crashed = new Promise<never>((_, reject) => {
      worker.addEventListener("error", ({ message }) => {
        discard(worker);
        reject(new Error(`The page's worker stopped: ${message ?? "its script did not load"}.`));
      });
    });
    return { worker, remote: wrap(worker) as unknown as TaskWorker<Input, Event, Output>, crashed };
  }

  async function run(input: Input, signal?: AbortSignal, onEvent?: (event: Event) => void): Promise<Output> {
    signal?.throwIfAborted();
    connection ??= connect();
    const { worker, remote, crashed } = connection;
    const listener = proxy((event: Event) => void (signal?.aborted || onEvent?.(event)));
    const { promise: overdue, reject } = deferred();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const abort = (): void => {
      remote.abort();
      timer = setTimeout(() => {
        discard(worker);
        reject(signal?.reason);
      }, GRACE_MILLISECONDS);
    };
    signal?.addEventListener("abort", abort);
    try {
      return await Promise.race([remote.run(input, listener), crashed, overdue]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  }

  return (input, { signal, onEvent } = {}) => {
    const outcome = queue.then(() => run(input, signal, onEvent));
    queue = outcome.catch(() => undefined);
    const { promise: aborted, reject } = deferred();
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", abort);
    return Promise.race([outcome, aborted]).finally(() => signal?.removeEventListener("abort", abort));
  };
}

function deferred(): { promise: Promise<never>; reject: (reason: unknown) => void } {
  let reject!: (reason: unknown) => void;
  const promise = new Promise<never>((_, fail) => {
    reject = fail;
  });
  return { promise, reject };
}
