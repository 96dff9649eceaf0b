import { bisectCenter, bisectRight, quantile } from "d3-array";
import { type Axis, extent } from "../ui/scale.ts";
import type { Frame, Step } from "./messages.ts";
import type { Run } from "./runs.ts";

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

/** The rows from `row` up to `end`. */
export function profile({ times, values }: Frame, row: number, end = row + 1): Float64Array {
  const nodes = values.length / times.length;
  return values.subarray(row * nodes, end * nodes);
}

/**
 * One range for all iterations of like size, so that colours and axes hold still during playback.
 * Far larger iterations are left out: a diverging run would otherwise flatten its first pictures.
 */
export function steadyRange(own: [number, number], others: [number, number][]): [number, number] {
  let [low, high] = own;
  const room = (high - low) / 2;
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

/** The share of a picture, at each end of its values, that may lie beyond the colours. */
const OUTLIERS = 0.02;
/** The rest gets the colours if it spans between these shares of the range: it would look flat, and is no mere noise. */
const FLATTENED = { least: 1e-4, most: 0.05 };
/** A solution that stays above the first of these shares of its peak, and half below the second, gets a log scale. */
const DARK = { least: 1e-4, most: 0.1 };
const SAMPLES = 4096;

export interface ColourAxis extends Axis {
  /** What a reader must be told of it. */
  note?: string;
}

/** The colours' axis: `range`, unless most of `frame` would then have one colour. */
export function colourAxis(frame: Frame, range: [number, number]): ColourAxis {
  return fadingAxis(frame) ?? unevenAxis(frame, range) ?? { range };
}

/** For a line with a thin layer or peak that dwarfs all the rest. */
function unevenAxis({ values, y }: Frame, [low, high]: [number, number]): ColourAxis | null {
  if (y) return null;
  // Steps of the golden ratio fall into no column more than into another.
  const sample = Array.from(
    { length: SAMPLES },
    (_, i) => values[Math.floor(((i * 0.618034) % 1) * values.length)],
  );
  const [least = low, median = high, greatest = high] = [OUTLIERS, 0.5, 1 - OUTLIERS].map((share) =>
    quantile(sample, share),
  );
  const span = (greatest - least) / (high - low);
  if (span > FLATTENED.least && span < FLATTENED.most)
    return { range: [least, greatest], note: "colours clipped" };
  const isDark = low > DARK.least * high && median < DARK.most * high;
  return isDark ? { range: [low, high], log: true, note: "log scale" } : null;
}

/** For a positive solution that dies away. */
function fadingAxis(frame: Frame): ColourAxis | null {
  const { times, high } = frame;
  // The first row is left out: a projected step overshoots.
  const [low] = extent([profile(frame, 1, times.length)]);
  const secondHalf = profile(frame, indexAtMost(times, times[times.length - 1] / 2), times.length);
  if (!(high > 0 && low >= -UNDERSHOOT * high && extent([secondHalf])[1] < FADED * high)) return null;
  const [, last] = extent([profile(frame, times.length - 1)]);
  const top = Math.round(Math.log10(high));
  const bottom = Math.max(top - MOST_DECADES, Math.floor(Math.log10(Math.max(0, last))));
  return { range: [10 ** bottom, Math.max(10 ** top, high)], log: true, note: "log scale" };
}

export function framesOf(steps: Step[], species: number): Frame[] {
  return steps.flatMap(({ frames }) => frames[species] ?? []);
}

/** The latest iteration up to `k` that still has its picture, and a steady range for its values. */
export function shownAt(
  { steps }: Run,
  k: number,
  wantedSpecies: number,
): { step: Step; species: number; frame: Frame; range: [number, number] } {
  const step =
    steps.findLast((candidate) => candidate.k <= k && candidate.frames.length > 0) ?? steps[steps.length - 1];
  const species = Math.min(wantedSpecies, step.frames.length - 1);
  const frame = step.frames[species];
  const range = steadyRange(
    [frame.low, frame.high],
    framesOf(steps, species).map(({ low, high }) => [low, high]),
  );
  return { step, species, frame, range };
}

/** From the arithmetic's rounding level up to the largest error so far, in whole decades. */
export function errorRange({ steps, start }: Run, species: number, k: number): [number, number] {
  const frames = framesOf(steps.slice(0, Math.max(k, 1) + 1), species);
  const size = frames.slice(0, 2).reduce((most, { low, high }) => Math.max(most, -low, high), 0) || 1;
  const floor = Math.round(Math.log10(size)) - (start?.precision === "single" ? 6 : 12);
  const largest = frames.reduce((most, { largestError }) => Math.max(most, largestError), 0);
  return [10 ** floor, 10 ** Math.min(300, Math.max(floor + 3, Math.ceil(Math.log10(largest))))];
}
