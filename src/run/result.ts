import type { AdapterInfo } from "../devices/gpu/adapter-info.ts";
import type { Spec } from "../problem/spec.ts";
import type { Prediction } from "../theory/prediction.ts";

export const BACKENDS = ["auto", "gpu", "cpu"] as const;
export const PRECISIONS = ["adaptive", "double", "single"] as const;
export const KERNELS = ["auto", "scan", "subgroup", "thomas"] as const;

export type Backend = (typeof BACKENDS)[number];
export type Precision = (typeof PRECISIONS)[number];
export type Kernel = (typeof KERNELS)[number];

/** `stalled`: the increments reached the arithmetic's rounding floor above the tolerance. */
export type Status = "converged" | "max-iterations" | "diverged" | "stalled" | "cancelled";

/** How one fine sweep computed: f32, two-float (float64 on the CPU), or f32 on a change since a two-float sweep. */
export type Arithmetic = "single" | "double" | "difference";

export type { AdapterInfo };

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

/** Where a run computes. */
export interface Engine {
  backend: "gpu" | "cpu";
  /** Always `double` on the CPU. */
  precision: Precision;
  adapter: AdapterInfo | null;
  /** The fine kernel and its shape, in words. */
  kernel: string;
  /** Why `auto` took the CPU; otherwise null. */
  fallback: string | null;
}

/** What is known before the first iteration. */
export interface StartEvent extends Engine {
  windows: number;
  prediction: Prediction;
  warnings: string[];
}

export interface ProgressEvent {
  phase: "reference" | "coarse" | "fine" | "estimate";
  k: number;
  /** Of this phase, from 0 to 1. */
  fraction: number;
}

export interface SolveOptions {
  backend?: Backend;
  precision?: Precision;
  /** Also step sequentially in float64, and report each iteration's true error. */
  reference?: boolean;
  /** Also estimate the mesh's and the step's errors, from runs on other grids. */
  estimate?: boolean;
  /** The L2 error for which the estimate finds a grid. It turns the estimate on. */
  accuracy?: number;
  signal?: AbortSignal;
  /** Compute on this device. It stays the caller's. */
  device?: GPUDevice;
  /** Force a GPU kernel. */
  kernel?: Kernel;
  /** The most threads that the CPU backend may use; by default one a core. */
  threads?: number;
  /** Record a picture of about this size with each iteration. On a plane, `columns` holds for x and for y. */
  picture?: { columns: number; rows: number };
  onStart?: (event: StartEvent) => void;
  onProgress?: (event: ProgressEvent) => void;
  onIteration?: (event: IterationEvent) => void;
}

/** Milliseconds of wall-clock time. */
export interface Timings {
  setup: number;
  fine: number;
  coarse: number;
  transfer: number;
  reference: number;
  /** Present with the `estimate` option. */
  estimate?: number;
  /** The part of `total` in which the calling thread only waited for the device or the workers. */
  wait: number;
  total: number;
}

/** The whole solution at one of the spec's `output.times`, on the result's nodes. */
export interface Snapshot {
  t: number;
  species: Record<string, number[]>;
}

/** The solution at the spec's `output.probes`, with a value for each of `t`. */
export interface Probes {
  t: number[];
  points: { x: number; y?: number; species: Record<string, number[]> }[];
}

/** L2 errors at the end time that no iteration removes. One is null if its second run failed. */
export interface Estimate {
  mesh: number | null;
  step: number | null;
  /** The powers of the spacing by which they were seen to fall. */
  orders: { mesh: number | null; step: number | null };
  /** Each species' own errors, and its largest norm in the run. */
  species: Record<string, { mesh: number | null; step: number | null; size: number }>;
  /** For the `accuracy` option, or else for the next three powers of ten. */
  needs: GridNeed[];
}

/** A grid that is expected to keep the sum of the two errors within `error`. */
export interface GridNeed {
  error: number;
  elements: number | [number, number];
  steps: number;
  /** Whether it lies within the limits, with as many windows as the run had. */
  isAllowed: boolean;
}

export interface Result extends Engine {
  version: 1;
  status: Status;
  /** Whether it converged only after as many fine sweeps as windows: no sooner than plain stepping. */
  gainedNothing: boolean;
  iterations: Iteration[];
  /** Every node, boundaries included. On a plane, those along each axis: a field lists them with x running fastest. */
  x: number[];
  y?: number[];
  /** The last iterate at the end time: the first species, and then all of them by name. */
  final: number[];
  species: Record<string, number[]>;
  /** Where the spec asks for them, unless the run was cancelled or made no sweep. */
  snapshots?: Snapshot[];
  probes?: Probes;
  /** The L2 error at the end time, where the spec gives `exact`. */
  exactError: number | null;
  /** With the `estimate` option, unless the run or the estimate was cancelled. */
  estimate?: Estimate;
  /** The largest norm of the last iterate. */
  scale: number;
  windows: number;
  /** How many fine sweeps ran in each arithmetic. */
  sweeps: Record<Arithmetic, number>;
  prediction: Prediction;
  warnings: string[];
  timings: Timings;
  /** With defaults filled in. */
  spec: Spec;
}
