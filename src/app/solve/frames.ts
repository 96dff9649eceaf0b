import { bisectCenter, bisectRight } from "d3-array";
import { type Axis, extent } from "../ui/scale.ts";
import type { Frame, Step } from "./messages.ts";

/** The last index whose value is at most `value`, or 0. */
export function indexAtMost(sorted: ArrayLike<number>, value: number): number {
  return Math.max(0, bisectRight(sorted, value) - 1);
}

export const nearestIndex: (sorted: ArrayLike<number>, value: number) => number = bisectCenter;

/** The time of each window's start, then the end time. */
export function windowEdges({ firstRows, times }: Frame): Float64Array {
  return Float64Array.from(firstRows, (row) => times[Math.min(row, times.length - 1)]);
}

export function column({ x, times, values }: Frame, index: number): Float64Array {
  return times.map((_, row) => values[row * x.length + index]);
}

export function profile({ x, values }: Frame, row: number): Float64Array {
  return values.subarray(row * x.length, (row + 1) * x.length);
}

/**
 * One range for all iterations of like size, so that colours and axes hold still during playback.
 * Far larger iterations are left out: a diverging run would otherwise flatten its first pictures.
 */
export function steadyRange(own: [number, number], others: [number, number][]): [number, number] {
  let [low, high] = own;
  const room = 2 * (high - low);
  for (const [least, greatest] of others) {
    if (least < own[0] - room || greatest > own[1] + room) continue;
    [low, high] = [Math.min(low, least), Math.max(high, greatest)];
  }
  return [low, high];
}

/** A solution whose second half stays below this share of its peak would be black for most of its picture. */
const FADED = 0.02;
/** A log scale cannot show negative values, but an undershoot of this share of the peak is no loss. */
const UNDERSHOOT = 0.05;
const MOST_DECADES = 8;

/** The colours' axis: `range`, or a logarithmic one if `frame` is a positive solution that dies away. */
export function colourAxis(frame: Frame, range: [number, number]): Axis {
  const { times, high } = frame;
  // The first row is left out: a projected step overshoots.
  const [low] = extent([frame.values.subarray(frame.x.length)]);
  const secondHalf = frame.values.subarray(indexAtMost(times, times[times.length - 1] / 2) * frame.x.length);
  if (!(high > 0 && low >= -UNDERSHOOT * high && extent([secondHalf])[1] < FADED * high)) return { range };
  const [, last] = extent([profile(frame, times.length - 1)]);
  const top = Math.round(Math.log10(high));
  const bottom = Math.max(top - MOST_DECADES, Math.floor(Math.log10(Math.max(0, last))));
  return { range: [10 ** bottom, Math.max(10 ** top, high)], log: true };
}

export function framesOf(steps: Step[], species: number): Frame[] {
  return steps.flatMap(({ frames }) => frames[species] ?? []);
}
