import type { Precision } from "../stepping/engine.ts";
import type { Iterate } from "./iterate.ts";
import type { Edges } from "./store.ts";

/** The paper's F. Each sweep retires its first window, whose start was exact. */
export interface Fine<Edge> {
  /** The leading windows whose ends equal sequential stepping. */
  readonly exactWindows: number;
  readonly precision: Precision;
  /** Whether the latest iteration's sweeps had all the accuracy that the precision promises. */
  readonly isAccurate: boolean;
  sweep(U: Iterate<Edge>): Promise<FineResults<Edge>>;
}

/** F(U[n]) for the windows from `first` on. The iteration may write to them. */
export interface FineResults<Edge> {
  first: number;
  F: Edges<Edge>;
}

/** The paper's G_i, for all levels i of an edge at once. Parareal corrects whatever G returns, so it may be rough. */
export interface Coarse<Edge> {
  /** Takes `start` for U_old[n]. */
  startFrom(n: number, start: Edge): void | Promise<void>;
  /** Writes iteration 0 for the end of window n. */
  guess(n: number, start: Edge, out: Edge): void | Promise<void>;
  /** Adds G(U_new[n]) - G(U_old[n]) to `end`, where `start` is U_new[n] and `move` is U_new[n] - U_old[n]. */
  addCorrection(n: number, start: Edge, move: Edge, end: Edge): void | Promise<void>;
}
