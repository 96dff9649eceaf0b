import type { Update } from "../../problem/spec.ts";
import { checkAssumptions } from "../../theory/assumptions.ts";
import type { Scheme } from "../../theory/scheme.ts";
import { sharpRate } from "../../theory/sharp-rate.ts";
import { serveTask } from "../ui/task-worker.ts";

export type TrendRequest = Omit<Scheme, "update" | "stepsPerWindow"> & { lengths: number[] };

/** The sharp rate against J. */
export interface Trend {
  update: Update;
  x: number[];
  y: number[];
}

serveTask<TrendRequest, never, Trend[]>(({ lengths, ...scheme }) => {
  if (!checkAssumptions(scheme.coarse).stable) return [];
  const x = lengths.filter((J) => J >= scheme.order);
  const updates: Update[] = scheme.coarse === "fitted" ? ["mixed", "II"] : ["mixed", "I", "II"];
  return updates.map((update) => ({
    update,
    x,
    y: x.map((stepsPerWindow) => sharpRate({ ...scheme, update, stepsPerWindow }).value),
  }));
});
