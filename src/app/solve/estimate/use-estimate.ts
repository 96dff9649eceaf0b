import { useEffect, useState } from "preact/hooks";
import type { Spec } from "../../../problem/spec.ts";
import { speciesNames } from "../../../problem/species.ts";
import { usualWork } from "../../../run/estimate/grids.ts";
import type { EstimateOutcome } from "../../../run/estimate/index.ts";
import { fingerprint } from "../../link/fingerprint.ts";
import { messageOf } from "../../ui/format.ts";
import { solveInWorker } from "../runs.ts";

/** Elements times steps: about a second of one core. */
const CHEAP_WORK = 3e7;
/** While a slider moves, the worker has better things to do. */
const SETTLE_MILLISECONDS = 250;

export interface Estimation extends Partial<EstimateOutcome> {
  /** `waiting`: for the runs. `unasked`: it is too costly to start without a click. */
  status: "waiting" | "unasked" | "running" | "done";
  /** Of the work, while it runs. */
  fraction?: number;
  start(): void;
  cancel(): void;
}

/** The estimate of a spec's errors. It waits until `isIdle`, since it shares the runs' worker. */
export function useEstimate(spec: Spec, isIdle: boolean): Estimation {
  const key = keyOf(spec);
  const [asked, setAsked] = useState<string | null>(null);
  const [known, setKnown] = useState<{ key: string; outcome?: EstimateOutcome; fraction?: number } | null>(
    null,
  );
  const { outcome, fraction } = known?.key === key ? known : {};
  const isWanted = asked === key || usualWork(spec) * speciesNames(spec.problem).length ** 2 <= CHEAP_WORK;

  useEffect(() => {
    if (!isIdle || !isWanted || outcome) return;
    const controller = new AbortController();
    const { signal } = controller;
    const timer = setTimeout(async () => {
      try {
        const report = await solveInWorker(
          { estimateOf: spec },
          {
            signal,
            onEvent: (event) => "progress" in event && setKnown({ key, fraction: event.progress.fraction }),
          },
        );
        if ("estimated" in report) setKnown({ key, outcome: report.estimated });
      } catch (error) {
        if (!signal.aborted) setKnown({ key, outcome: { warnings: [messageOf(error)] } });
      }
    }, SETTLE_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [key, isIdle, isWanted]);

  return {
    ...outcome,
    status: outcome ? "done" : !isIdle ? "waiting" : isWanted ? "running" : "unasked",
    fraction: asked === key ? (fraction ?? 0) : undefined,
    start: () => setAsked(key),
    cancel: () => setAsked(null),
  };
}

/** What decides the solution by plain stepping, and where it is compared. The rest of the method only changes the way to it. */
function keyOf({ problem, grid, output, parareal: { order, start, update, stepsPerWindow } }: Spec): string {
  return fingerprint([problem, grid, output ?? null, order, start, update === "mixed" && stepsPerWindow]);
}
