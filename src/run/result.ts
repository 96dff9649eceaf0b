import type { AdapterInfo } from "../devices/gpu/adapter-info.ts";
import type { Iteration, Status, Timings, WatchOptions } from "../parareal/events.ts";
import type { Spec } from "../problem/spec.ts";
import type { Arithmetic, Engine, Kernel, Precision } from "../stepping/engine.ts";
import type { Prediction } from "../theory/prediction.ts";

export const BACKENDS = ["auto", "gpu", "cpu"] as const;

export type Backend = (typeof BACKENDS)[number];

export type { AdapterInfo };

/** What is known before the first iteration. */
export interface StartEvent extends Engine {
  windows: number;
  prediction: Prediction;
  warnings: string[];
}

export interface SolveOptions extends WatchOptions {
  backend?: Backend;
  precision?: Precision;
  /** Also estimate the mesh's and the step's errors, from runs on other grids. */
  estimate?: boolean;
  /** The error for which the estimate finds a grid, as an L2 norm and as a share of the range. It turns the estimate on. */
  accuracy?: number;
  /** Compute on this device. It stays the caller's. */
  device?: GPUDevice;
  /** Force a GPU kernel. */
  kernel?: Kernel;
  /** The most threads that the CPU backend may use; by default one a core. */
  threads?: number;
  onStart?: (event: StartEvent) => void;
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
  /** Absent if plain stepping fails. */
  relative?: RelativeEstimate;
}

/** The largest errors at any node of the end time or a snapshot, or in any probe, as shares of a species' range. */
export interface RelativeEstimate {
  /** Over all species. */
  mesh: number | null;
  step: number | null;
  /** A range is the largest value in the run less the smallest. */
  species: Record<string, { mesh: RelativeError | null; step: RelativeError | null; range: number }>;
  /** Their `error`, and so the `accuracy` option, is a share of the range here. */
  needs: GridNeed[];
}

export interface RelativeError {
  share: number;
  /** Where and when the error is largest. */
  x: number;
  y?: number;
  t: number;
}

/** A grid that is expected to keep the sum of the two errors within `error`. */
export interface GridNeed {
  error: number;
  elements: number | [number, number];
  steps: number;
  /** Whether it lies within the limits, with as many windows as the run had. */
  isAllowed: boolean;
  /** The largest error that is expected on it, as a share of the range. */
  shareOfRange?: number;
}

/** The grid of a run whose spec left something open. */
export interface Chosen {
  elements: number | [number, number];
  steps: number;
  windows: number;
  /** The estimated error, in the terms of `grid.tolerance`. Null if the spec fixes the errors and has no tolerance. */
  error: number | null;
  /** All that in a sentence, with the reason. */
  why: string;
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
  /** Where anything was left to choose, unless the run was cancelled. */
  chosen?: Chosen;
  /** With defaults and choices filled in, so that it repeats the run. */
  spec: Spec;
}

/** Whether the solver chose to take the steps one after another, so that there are no iterations to tell of. */
export function choseSequence(result: Result | null | undefined): boolean {
  return result?.chosen?.windows === 1 && result.status === "converged";
}

/** Whether gaining nothing is worth saying. One window is plain stepping, and was asked for as such. */
export function missedGain(result: Pick<Result, "gainedNothing" | "windows"> | null | undefined): boolean {
  return result?.gainedNothing === true && result.windows > 1;
}
