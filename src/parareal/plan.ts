import type { Spec } from "../problem/spec.ts";
import type { Discretisation } from "../space/discretisation.ts";
import type { Workload } from "../stepping/propagator.ts";
import type { Recording } from "../stepping/recording.ts";
import type { FrameLayout } from "./frames.ts";
import type { Windows } from "./windows.ts";

/** The settings of the iteration. */
export type Method = Spec["parareal"];

/** What stays the same throughout a run. */
export interface RunPlan<Space extends Discretisation = Discretisation> extends Workload<Space> {
  space: Space;
  method: Method;
  windows: Windows;
  /** The state i steps before t = 0, for each of BDF's levels i, one after another. */
  history: Float64Array;
  /** Says which data a failed step lacked, if `retry` passes once they are made up. `place` says when it failed. */
  missingData?: (retry: () => boolean, place: string) => string | null;
  /** Null when no picture is wanted. Otherwise its recording is one of `recordings`. */
  layout: FrameLayout | null;
}

/** The recordings that go into the result, and so must meet the tolerance: all but the picture's. */
export function outputsOf({ recordings, layout }: RunPlan): Recording[] {
  return recordings.filter((recording) => recording !== layout?.recording);
}
