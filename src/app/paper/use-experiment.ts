import { useEffect, useRef, useState } from "preact/hooks";
import type { Figure } from "../../studies/figure/figure.ts";
import type { ExperimentProgress, ExperimentResult } from "../../studies/paper/index.ts";
import { messageOf } from "../ui/format.ts";
import { createTask } from "../ui/task.ts";
import type { Request } from "./paper.worker.ts";

export interface Computation {
  state: "running" | "complete" | "cancelled" | "failed";
  figure: Figure | null;
  done: number;
  total: number;
  /** Warnings, or what failed. */
  messages: string[];
}

const STARTING: Computation = { state: "running", figure: null, done: 0, total: 0, messages: [] };

const compute = createTask<Request, ExperimentProgress, ExperimentResult>(
  () => new Worker(new URL("./paper.worker.ts", import.meta.url), { type: "module" }),
);

/** What this visit has finished, so that going back to a figure costs nothing. */
const finished = new Map<string, Computation>();

interface Handle extends Computation {
  /** The same for equal requests. */
  key: string;
  cancel(): void;
  restart(): void;
}

/** Computes the request. A new request, or leaving the view, cancels it. */
export function useExperiment(request: Request): Handle {
  const key = JSON.stringify(request);
  const [latest, setLatest] = useState({ ...STARTING, key });
  const controller = useRef<AbortController | null>(null);

  async function restart(): Promise<void> {
    const own = new AbortController();
    const { signal } = own;
    controller.current = own;
    setLatest({ ...STARTING, key });
    const change = (patch: Partial<Computation>): void => {
      if (controller.current === own) setLatest((last) => ({ ...last, ...patch }));
    };
    try {
      const { figure, warnings } = await compute(request, { signal, onEvent: change });
      const complete: Computation = { ...STARTING, state: "complete", figure, messages: warnings };
      finished.set(key, complete);
      change(complete);
    } catch (error) {
      change(signal.aborted ? { state: "cancelled" } : { state: "failed", messages: [messageOf(error)] });
    }
  }

  const cancel = (): void => controller.current?.abort();
  useEffect(() => {
    if (!finished.has(key)) restart();
    return () => {
      cancel();
      controller.current = null;
      setLatest({ ...STARTING, key });
    };
  }, [key]);
  return { ...(finished.get(key) ?? (latest.key === key ? latest : STARTING)), key, cancel, restart };
}
