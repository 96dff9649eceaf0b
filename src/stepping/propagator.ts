import type { Discretisation } from "../space/discretisation.ts";
import type { Recording } from "./recording.ts";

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
  jobs: readonly Job[];
  /** What the sweeps keep of the states on their way. */
  recordings: readonly Recording[];
}
