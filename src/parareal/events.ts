import type { Arithmetic } from "../stepping/engine.ts";

/** `stalled`: the increments reached the arithmetic's rounding floor above the tolerance. */
export type Status = "converged" | "max-iterations" | "diverged" | "stalled" | "cancelled";

export interface Iteration {
  k: number;
  /** Null at k = 0. */
  increment: number | null;
  /** Null without the `reference` option. */
  error: number | null;
}

/** An iteration as it finishes. */
export interface IterationEvent extends Iteration {
  /** The leading windows that are retired. */
  exactWindows: number;
  /** Null at k = 0, which has no fine sweep. */
  arithmetic: Arithmetic | null;
  /** The largest norm of the iterate, to which the tolerance is relative. */
  scale: number;
  /** The milliseconds so far. */
  timings: Omit<Timings, "total" | "wait">;
  /** Present with the `picture` option. The arrays belong to the listener. */
  picture?: Picture;
}

/**
 * An iteration in space and time, at display resolution. Each window has its own rows: first the
 * value that its fine steps started from, last the value that they reached. An inner edge's time thus
 * appears twice, and the two rows differ by the jump that parareal closes. At k = 0 no fine step has
 * run, and the rows interpolate the guess.
 */
export interface Picture extends SpeciesPicture {
  /** Each column's position. */
  x: Float64Array;
  /** On a plane a row is a whole frame: a value for each of `y` and each of `x`, with x running fastest. */
  y?: Float64Array;
  /** Each row's time. */
  times: Float64Array;
  /** Window n has the rows from `firstRows[n]` up to `firstRows[n + 1]`. */
  firstRows: Uint32Array;
  /** Every species, by name. The picture's own `values` and `errors` are those of the first. */
  species: Record<string, SpeciesPicture>;
}

export interface SpeciesPicture {
  /** Row by row. NaN where a window's steps failed. */
  values: Float64Array;
  /** The distance of `values` from sequential stepping; null without the `reference` option. */
  errors: Float64Array | null;
}

export interface ProgressEvent {
  /** `choose` is a trial run for a grid that is being chosen, and `k` then counts the trials before it. */
  phase: "choose" | "reference" | "coarse" | "fine" | "estimate";
  k: number;
  /** Of this phase, from 0 to 1. */
  fraction: number;
}

/** Milliseconds of wall-clock time. */
export interface Timings {
  setup: number;
  fine: number;
  coarse: number;
  transfer: number;
  reference: number;
  /** Looking for faults that fail no step, and for the cause of one that does. */
  diagnosis?: number;
  /** Pictures, true errors, listeners, and putting the result together. */
  output?: number;
  /** Present with the `estimate` option. */
  estimate?: number;
  /** The part of `total` in which the calling thread only waited for the device or the workers. */
  wait: number;
  total: number;
}

/** What a caller may ask of the iteration while it runs. */
export interface WatchOptions {
  /** Also step sequentially in float64, and report each iteration's true error. */
  reference?: boolean;
  signal?: AbortSignal;
  /** Record a picture of about this size with each iteration. On a plane, `columns` holds for x and for y. */
  picture?: { columns: number; rows: number };
  onProgress?: (event: ProgressEvent) => void;
  onIteration?: (event: IterationEvent) => void;
}
