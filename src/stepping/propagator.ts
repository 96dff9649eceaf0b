import type { Discretisation } from "../space/discretisation.ts";
import type { Yielder } from "../yielder.ts";
import type { Arithmetic, Engine } from "./engine.ts";
import type { Recorded, Recording } from "./recording.ts";

/** Equal steps of one trajectory: those after `from` and up to `to`, counted from the start of the run. */
export interface Job {
  from: number;
  to: number;
  timeStep: number;
  /** Step k ends at the time origin + k timeStep. */
  origin: number;
  /** Which of the workload's `spaces` it steps. */
  parameterSet: number;
}

export function timeAfter({ origin, timeStep }: Job, step: number): number {
  return origin + step * timeStep;
}

/** All that a backend knows of a run. */
export interface Workload<Space extends Discretisation = Discretisation> {
  /** The problem for each parameter set. They differ in their numbers alone, so one kernel serves all. */
  spaces: readonly Space[];
  /** Of the BDF steps. */
  order: number;
  /**
   * In increasing order of their steps, which never overlap: a recording knows a row by its step alone. Jobs of
   * different parameter sets therefore take different ranges of step numbers, and make up for it in `origin`.
   */
  jobs: readonly Job[];
  /** What the sweeps keep of the states on their way: snapshots, probes, a picture. */
  recordings: readonly Recording[];
}

/** The workload's jobs from `first` up to `end`, which do not depend on each other. */
export interface Sweep {
  first: number;
  end: number;
  /** Indexed [job - first][level][entry], `order` levels each. The states before on the way in, after on the way out. */
  levels: Float64Array;
  /** `difference` steps the homogeneous part of a linear problem: no source, and zero boundary values. */
  arithmetic: Arithmetic;
  /** Some or all of the workload's recordings. The sweep fills in the rows of its jobs' steps, and no others. */
  recorded?: Recorded[];
  yielder: Yielder;
  onProgress?: (fraction: number) => void;
}

export interface SweepOutcome {
  /** The jobs in which a step failed, in order. Their levels and recorded rows mean nothing. */
  failed: number[];
  /** Milliseconds of the sweep that went into moving states to and from the device. */
  transfer: number;
  /** Milliseconds that went into compiling, tuning or starting workers. */
  setup: number;
}

/** Advances states by the jobs of one workload. This is all that the iteration knows of a backend. */
export interface Propagator {
  readonly engine: Engine;
  sweep(sweep: Sweep): Promise<SweepOutcome>;
  /** Called when its kernel failed a step that float64 passes. Returns whether another kernel takes over. */
  switchKernel?(): boolean;
  dispose(): void;
}
