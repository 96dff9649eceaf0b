import type { Windows } from "../../parareal/windows.ts";
import type { Stretch } from "./recorder.ts";

/** Some steps of some windows, which a kernel takes on together. Steps count from a window's first BDF step. */
export interface Batch {
  firstWindow: number;
  /** Padded to whole tiles. */
  width: number;
  firstStep: number;
  steps: number;
}

/** The batch's windows, without its padding. */
export function windowsInBatch(windows: Windows, batch: Batch): number {
  return Math.min(batch.width, windows.count - batch.firstWindow);
}

/** How many of a window's steps fall in the batch. */
export function stepsInBatch(windows: Windows, batch: Batch, window: number): number {
  const steps = windows.length(window) - windows.startingSteps(window) - batch.firstStep;
  return Math.max(0, Math.min(steps, batch.steps));
}

export function stretchInBatch(windows: Windows, batch: Batch, window: number): Stretch {
  const before = windows.edge(window) + windows.startingSteps(window) + batch.firstStep;
  return { before, after: before + stepsInBatch(windows, batch, window) };
}

/** Of each of the batch's windows. */
export function stretchesInBatch(windows: Windows, batch: Batch): Stretch[] {
  return Array.from({ length: windowsInBatch(windows, batch) }, (_, place) =>
    stretchInBatch(windows, batch, batch.firstWindow + place),
  );
}
