import type { Update } from "../../problem/spec.ts";
import type { SolveOptions } from "../../run/result.ts";
import type { Engine } from "../../stepping/engine.ts";
import type { Chart, Figure } from "../figure/figure.ts";

/** How an experiment's runs compute. */
export type ComputeOptions = Pick<SolveOptions, "backend" | "precision" | "threads" | "device" | "signal">;

export interface TaskContext {
  compute: ComputeOptions;
  /** The figure has grown. */
  changed(): void;
  started(engine: Engine): void;
  warn(warning: string): void;
}

/** An empty figure, and the tasks that fill it in. */
export interface FigureJob {
  figure: Figure;
  tasks: ((context: TaskContext) => void | Promise<void>)[];
}

export const CITATION = "After Akrivis, Lin and Zhou, arXiv 2605.28059.";

export function updateLegend(updates: readonly Update[], markers: boolean): Chart["legend"] {
  return updates.map((update) => ({ update, line: "solid", markers, label: `update ${update}` }));
}
