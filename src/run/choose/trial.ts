import type { Spec } from "../../problem/spec.ts";
import type { Landmarks } from "../../space/grid/landmarks.ts";
import type { Bending } from "../../space/line/grading.ts";
import type { Yielder } from "../../yielder.ts";
import type { Result, SolveOptions } from "../result.ts";

/** What all the trials of one spec share. */
export interface Search {
  /** As `parseSpec` gives one that leaves something open. */
  spec: Spec;
  tolerance: number;
  landmarks: Landmarks;
  options: SolveOptions;
  yielder: Yielder;
  /** Of the trials that have been finished. */
  finished: { count: number; latest: Trial | null; timings: Record<string, number> };
}

/** Counts a finished trial among a search's. */
export function keep({ finished }: Search, trial: Trial): Trial {
  finished.count++;
  finished.latest = trial;
  for (const [phase, time] of Object.entries(trial.result.timings))
    finished.timings[phase] = (finished.timings[phase] ?? 0) + time;
  return trial;
}

/** The fields of `grid` that make a mesh. */
export type Mesh = Pick<Spec["grid"], "elements" | "nodes" | "scheme" | "sampling">;

/** A whole run on one mesh. Two of them tell how far the finer is from the truth. */
export interface Trial {
  result: Result;
  mesh: Mesh;
  /** The error that it allowed each step, as a share of the range. */
  stepTolerance: number;
  /** Of each species, over the run. */
  ranges: number[];
  /** On a line whose mesh is to be chosen. */
  bending: Bending | null;
  steps: number;
  /** In arithmetic operations. */
  cost: number;
  /** Tells the listeners of a run that has not done so while it ran. */
  announce?(warnings: string[]): void;
}

/** A way to step through a whole run. */
export interface Stepping {
  /** Its error falls with this power of the step's tolerance. */
  convergence: number;
  /** The step's tolerance to begin with, and the factor by which a run that checks it is to be tighter. */
  firstTolerance: number;
  tightening: number;
  /** Whether a trial aside takes the very steps of the `earlier` one. */
  sharesSteps: boolean;
  /** It takes its species' ranges from an `earlier` trial. An `isAside` one can never be the answer. */
  run(mesh: Mesh, stepTolerance: number, earlier: Trial | null, isAside?: boolean): Promise<Trial>;
}

/** A run that would take more steps than the limit allows, at the tolerance that it was given. */
export class TooManySteps extends Error {}

/** A finished search, and why it went the way that it did. */
export interface Choice {
  trial: Trial;
  /** Null where nothing was asked of it. */
  meshError: number | null;
  stepError: number | null;
  reason: string;
  /** Why a run that was meant for the GPU or for windows was finished in sequence. */
  retreat?: string;
}
