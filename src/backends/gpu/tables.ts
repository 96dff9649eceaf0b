import { UNDEFINED_INPUT } from "../../formula/wgsl.ts";
import { splitInto } from "../../gpu/arithmetic.ts";
import type { ScalarPlan } from "../scalar-plan.ts";

/** Some steps of some windows, which a kernel takes on together. Steps count from a window's first BDF step. */
export interface Batch {
  firstWindow: number;
  /** Padded to whole tiles. */
  width: number;
  firstStep: number;
  steps: number;
}

/** What depends on t, for each step of a batch: see time-table.wgsl. */
export interface TimeTable {
  values: Float32Array<ArrayBuffer>;
  /** [window][column]: the power of two by which a column is divided. NaN for an end that is not finite. */
  magnitudes: Float64Array;
  columns: number;
}

/** The least power of two that is not below `size`, within float64's normal range; 0 for 0. */
export function powerAbove(size: number): number {
  return size === 0 ? 0 : 2 ** Math.max(-1000, Math.min(Math.ceil(Math.log2(size)), 1000));
}

/** How many of a window's steps fall in the batch. */
export function stepsInBatch({ windows }: ScalarPlan, batch: Batch, window: number): number {
  const steps = windows.length(window) - windows.startingSteps(window) - batch.firstStep;
  return Math.max(0, Math.min(steps, batch.steps));
}

export function tabulateTimes(plan: ScalarPlan, batch: Batch): TimeTable {
  const { space, windows } = plan;
  const { terms, system, endsVary } = space;
  const sources = [...terms.time, ...(endsVary ? system.ends.map((end) => end.value) : [])];
  const { width, firstWindow } = batch;
  const stride = 2 * sources.length * width;
  const values = new Float32Array(batch.steps * stride);
  const magnitudes = new Float64Array(width * sources.length);
  const samples = new Float64Array(batch.steps);
  for (let place = 0; place < Math.min(width, windows.count - firstWindow); place++) {
    const window = firstWindow + place;
    const before = windows.edge(window) + windows.startingSteps(window) + batch.firstStep;
    const column = samples.subarray(0, stepsInBatch(plan, batch, window));
    sources.forEach((source, index) => {
      for (let step = 0; step < column.length; step++) column[step] = source(windows.time(before + step + 1));
      const magnitude = storeColumn(column, values, 2 * index * width + place, width, stride);
      const isBrokenEnd = index >= terms.time.length && !column.every(Number.isFinite);
      magnitudes[place * sources.length + index] = isBrokenEnd ? Number.NaN : magnitude;
    });
  }
  return { values, magnitudes, columns: sources.length };
}

/** Stores a column as pairs of size 1 at most, and returns the power of two by which it was divided. */
export function storeColumn(
  column: Float64Array,
  target: Float32Array,
  start: number,
  toLow: number,
  stride: number,
): number {
  let largest = 0;
  for (let i = 0; i < column.length; i++) {
    if (Number.isFinite(column[i])) largest = Math.max(largest, Math.abs(column[i]));
  }
  const magnitude = powerAbove(largest);
  const factor = 1 / (magnitude || 1);
  for (let i = 0, at = start; i < column.length; i++, at += stride) {
    if (Number.isFinite(column[i])) splitInto(target, at, at + toLow, factor * column[i]);
    else target[at] = UNDEFINED_INPUT;
  }
  return magnitude;
}
