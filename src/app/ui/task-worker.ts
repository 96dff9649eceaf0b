import { expose } from "comlink";

/** Work done in a worker. It reports through `emit`, and should end soon after `signal` aborts. */
type Work<Input, Event, Output> = (
  input: Input,
  emit: (event: Event) => void,
  signal: AbortSignal,
) => Output | Promise<Output>;

export interface TaskWorker<Input, Event, Output> {
  run(input: Input, listener: (event: Event) => unknown): Promise<Output>;
  abort(): void;
}

/** The worker's half of `createTask`. */
export function serveTask<Input, Event, Output>(work: Work<Input, Event, Output>): void {
  let controller = new AbortController();
  const worker: TaskWorker<Input, Event, Output> = {
    async run(input, listener) {
      controller = new AbortController();
      let delivered: unknown;
      const emit = (event: Event): void => {
        delivered = listener(event);
      };
      try {
        return await work(input, emit, controller.signal);
      } finally {
        // Events travel on a port of their own, and the outcome must not overtake them.
        await delivered;
      }
    },
    abort: () => controller.abort(),
  };
  expose(worker);
}
