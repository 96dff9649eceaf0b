import type { Update } from "../../problem/spec.ts";
import { checkAssumptions } from "../../theory/assumptions.ts";
import type { Scheme } from "../../theory/scheme.ts";
import { sharpRate } from "../../theory/sharp-rate.ts";
import { serveTask } from "../ui/task-worker.ts";

export type TrendRequest = Pick<Scheme, "coarse" | "order"> & { lengths: number[] };

/** The sharp rate against J. */
export interface Trend {
  update: Update;
  x: number[];
  y: number[];
}

serveTask<TrendRequest, never, Trend[]>(({ coarse, order, lengths }) => {
  if (!checkAssumptions(coarse).stable) return [];
  const x = lengths.filter((J) => J >= order);
  return (["mixed", "I", "II"] as const).map((update) => ({
    update,
    x,
    y: x.map((stepsPerWindow) => sharpRate({ coarse, update, order, stepsPerWindow }).value),
  }));
});
