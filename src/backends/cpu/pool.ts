import { runTask, type Task, type TaskResult } from "./task.ts";

/** A worker is made from text, so it needs no file, no bundler support and no HTTP header. */
const SERVE = `
  const runTask = ${runTask};
  const thread = { kernels: new Map() };
  function serve(port) {
    port.onmessage = ({ data }) => port.postMessage(runTask(data, thread));
    port.postMessage(null);
  }`;

interface Listeners {
  onMessage(result: TaskResult | null): void;
  onFailure(): void;
}

/** A worker of either platform. */
interface Connection {
  post(task: Task): void;
  /** Whether the process must stay alive for it. */
  setAwaited(isAwaited: boolean): void;
}

/** A worker that answers tasks in order. It keeps nothing of a run, so any number of runs can share it. */
export class Thread {
  isReady = false;
  private connection: Connection | undefined;
  private readonly waiting: ((result: TaskResult | null) => void)[] = [];

  constructor() {
    const listeners: Listeners = {
      onMessage: (result) => {
        if (result) this.waiting.shift()?.(result);
        else this.isReady = true;
        this.connection?.setAwaited(this.waiting.length > 0);
      },
      onFailure: () => {
        this.isReady = false;
        for (const resolve of this.waiting.splice(0)) resolve(null);
      },
    };
    (isNodeLike() ? connectNode : connectWeb)(listeners).then((connection) => {
      this.connection = connection;
    }, listeners.onFailure);
  }

  /** Null if the worker gives out. The task is copied, so the caller can still run it. */
  run(task: Task): Promise<TaskResult | null> {
    return new Promise((resolve) => {
      // A view would bring its whole buffer along.
      this.connection?.post({ ...task, states: task.states.slice() });
      this.waiting.push(resolve);
      this.connection?.setAwaited(true);
    });
  }
}

const pool: Thread[] = [];

/** Starts the pool's first `count` threads, and returns those of them that can take a task now. */
export function readyThreads(count: number): Thread[] {
  while (pool.length < count) pool.push(new Thread());
  return pool.slice(0, count).filter((thread) => thread.isReady);
}

export async function coreCount(): Promise<number> {
  if (globalThis.navigator?.hardwareConcurrency) return navigator.hardwareConcurrency;
  if (!isNodeLike()) return 1;
  const os = await importBuiltIn<typeof import("node:os")>("node:os");
  return os.availableParallelism();
}

/** Deno counts too: its web workers would keep the process alive. */
function isNodeLike(): boolean {
  return globalThis.process?.versions?.node !== undefined && !("document" in globalThis);
}

/** The name is a variable so that bundlers leave the import alone. */
function importBuiltIn<Module>(name: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

async function connectNode({ onMessage, onFailure }: Listeners): Promise<Connection> {
  const { Worker } = await importBuiltIn<typeof import("node:worker_threads")>("node:worker_threads");
  const source = `${SERVE}
    import("node:worker_threads").then(({ parentPort }) => serve(parentPort));`;
  const worker = new Worker(source, { eval: true, execArgv: [] });
  worker.on("message", onMessage).on("error", onFailure).on("exit", onFailure).unref();
  return {
    post: (task) => worker.postMessage(task),
    setAwaited: (isAwaited) => (isAwaited ? worker.ref() : worker.unref()),
  };
}

async function connectWeb({ onMessage, onFailure }: Listeners): Promise<Connection> {
  const worker = new Worker(
    URL.createObjectURL(new Blob([SERVE, "serve(self);"], { type: "text/javascript" })),
  );
  worker.onmessage = ({ data }): void => onMessage(data);
  worker.onerror = (event): void => {
    event.preventDefault();
    worker.terminate();
    onFailure();
  };
  return { post: (task) => worker.postMessage(task), setAwaited: () => {} };
}
