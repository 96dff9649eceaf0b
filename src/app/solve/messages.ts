import type { IterationEvent, Picture, ProgressEvent } from "../../parareal/events.ts";
import type { EstimateOutcome } from "../../run/estimate/index.ts";
import type { Result, StartEvent } from "../../run/result.ts";

/** One species' picture with its extremes, which the worker finds so that the page need not. */
export interface Frame extends Omit<Picture, "species"> {
  /** The species. */
  name: string;
  low: number;
  high: number;
  largestError: number;
}

export interface Step extends Omit<IterationEvent, "picture"> {
  /** One for each species; none once the page has dropped them to save memory. */
  frames: Frame[];
}

export type Report = { start: StartEvent } | { progress: ProgressEvent } | { step: Step };

/** An error's class does not survive the trip from a worker, so failure travels as data. */
export interface Failure {
  message: string;
  /** For bad input, the spec's field and the message without it. */
  field?: string;
  detail?: string;
  position?: number;
}

export type Outcome = { result: Result } | { failure: Failure } | { estimated: EstimateOutcome };
