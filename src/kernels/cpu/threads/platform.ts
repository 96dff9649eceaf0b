import workerSource from "./worker.ts?bundled";

export interface Listeners {
  onMessage(message: unknown): void;
  onFailure(): void;
}

/** A worker of either platform. It is made from text, so it needs no file and no HTTP header. */
export interface Connection {
  post(message: unknown): void;
  /** Whether the process must stay alive for it. */
  setAwaited(isAwaited: boolean): void;
}

export async function startWorker(listeners: Listeners): Promise<Connection> {
  return (isNodeLike() ? startNodeWorker : startWebWorker)(listeners);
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

async function startNodeWorker({ onMessage, onFailure }: Listeners): Promise<Connection> {
  const { Worker } = await importBuiltIn<typeof import("node:worker_threads")>("node:worker_threads");
  const source = `${workerSource}
    import("node:worker_threads").then(({ parentPort }) => bundled.serve(parentPort));`;
  const worker = new Worker(source, { eval: true, execArgv: [] });
  worker.on("message", onMessage).on("error", onFailure).on("exit", onFailure).unref();
  return {
    post: (message) => worker.postMessage(message),
    setAwaited: (isAwaited) => (isAwaited ? worker.ref() : worker.unref()),
  };
}

async function startWebWorker({ onMessage, onFailure }: Listeners): Promise<Connection> {
  const script = new Blob([workerSource, "\nbundled.serve(self);"], { type: "text/javascript" });
  const worker = new Worker(URL.createObjectURL(script));
  worker.onmessage = ({ data }): void => onMessage(data);
  worker.onerror = (event): void => {
    event.preventDefault();
    worker.terminate();
    onFailure();
  };
  return { post: (message) => worker.postMessage(message), setAwaited: () => {} };
}
