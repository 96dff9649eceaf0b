import type { Work } from "../../work.ts";
import type { Profile } from "../features/profile.ts";
import { type Cells, meanOver } from "./cells.ts";

/** A feature that sampling gets wrong. */
export interface SamplingFault {
  at: number;
  /** Whether the samples make too much of it, rather than too little. */
  isMagnified: boolean;
}

/** An error of this share of a formula's content is worth a warning. */
export const TOLERATED = 0.015;
/** The share for errors that come only from jumps on nodes, each of which is off by half a cell. */
const TOLERATED_ON_NODES = 0.15;
/** The cells on either side of a break that are looked at with it. */
const MARGIN = 4;
/** Errors cancel within about so many cells. Three such means hide what curvature alone adds, at any wavelength. */
const BLUR_WIDTH = 7;
const BLUR_PASSES = 3;
/** The cells from which a formula's overall size is estimated. */
const SURVEY = 128;
/** Variation below this share of a formula's level is rounding, or of no account. */
const LEAST_VARIATION = 1e-6;

/** Adds up how much there is of a formula: exactly in the cells that are added, and from a survey in the others. */
export class Content {
  readonly median: number;
  private readonly surveyed = new Map<number, { mean: number; size: number }>();
  private aboveZero = 0;
  private aboveMedian = 0;

  /** Over the first `count` cells. */
  constructor(profile: Profile, cells: Cells, count: number) {
    const stride = Math.max(1, count / SURVEY);
    for (let k = 0; k < Math.min(count, SURVEY); k++) {
      const index = Math.floor((k + 1 / 2) * stride);
      const mean = finite(meanOver(profile, cells, index));
      this.surveyed.set(index, { mean, size: stride * sizeOf(cells, index) });
    }
    this.median = medianOf([...this.surveyed.values()].map(({ mean }) => mean));
  }

  add(index: number, mean: number, size: number): void {
    this.surveyed.delete(index);
    this.aboveZero += size * Math.abs(mean);
    this.aboveMedian += size * Math.abs(mean - this.median);
  }

  /** A coefficient's level counts as content, and a temperature's does not. */
  total(countsLevel: boolean): number {
    for (const [index, { mean, size }] of this.surveyed) this.add(index, mean, size);
    return countsLevel ? this.aboveZero : Math.max(this.aboveMedian, LEAST_VARIATION * this.aboveZero);
  }
}

/**
 * Compares what the samples add up to with the integral, around each of the profile's breaks.
 * A lenient check forgives jumps between nodes as it does those on nodes.
 */
export function* findSamplingFault(
  profile: Profile,
  cells: Cells,
  { countsLevel, isLenient }: { countsLevel: boolean; isLenient: boolean },
): Work<SamplingFault | null> {
  const count = profile.searchedTo < cells.span.to ? cells.holding(profile.searchedTo) : cells.count;
  if (count === 0) return { at: profile.breaks[0], isMagnified: false };

  const content = new Content(profile, cells, count);
  let worst: CellMeasure | undefined;
  let [error, errorOffNodes] = [0, 0];
  for (const [from, to] of roughRuns(profile, cells, count)) {
    const offNodes = new Float64Array(to - from);
    const errors = yield* profile.tabulate(to - from, (i) => {
      const cell = measureCell(profile, cells, from + i);
      content.add(cell.index, cell.mean, cell.size);
      if (!worst || Math.abs(cell.error) > 1.01 * Math.abs(worst.error)) worst = cell;
      offNodes[i] = cell.errorOffNodes;
      return cell.error;
    });
    error += yield* netError(errors);
    if (!isLenient) errorOffNodes += yield* netError(offNodes);
  }
  const total = content.total(countsLevel);
  if (!worst || !(error > TOLERATED_ON_NODES * total || errorOffNodes > TOLERATED * total)) return null;
  const excursion = worst.mean - content.median;
  return {
    at: yield* peakNear(profile, cells, worst.index, content.median),
    isMagnified: Math.abs(excursion + worst.error / worst.size) > Math.abs(excursion),
  };
}

/** The middle of the pieces that stand out most, in that cell or beside it; failing that, a lone break. */
function* peakNear(profile: Profile, cells: Cells, index: number, level: number): Work<number> {
  const [from, to] = [cells.edge(Math.max(index - 1, 0)), cells.edge(Math.min(index + 2, cells.count))];
  const near = profile.breaks.filter((position) => position >= from && position <= to);
  const heights = yield* profile.tabulate(Math.max(near.length - 1, 0), (k) =>
    Math.abs(profile.at((near[k] + near[k + 1]) / 2) - level),
  );
  const tallest = heights.reduce((a, b) => Math.max(a, b || 0), 0);
  const [first, last] = [heights.indexOf(tallest), heights.lastIndexOf(tallest)];
  return first < 0 ? (near[0] ?? cells.edge(index)) : (near[first] + near[last + 1]) / 2;
}

interface CellMeasure {
  index: number;
  size: number;
  mean: number;
  /** The samples' sum less the integral; and the same if a sample on a jump took each side's value for that side. */
  error: number;
  errorOffNodes: number;
}

function measureCell(profile: Profile, cells: Cells, index: number): CellMeasure {
  const length = cells.edge(index + 1) - cells.edge(index);
  const [mean, size] = [meanOver(profile, cells, index), sizeOf(cells, index)];
  const aside = 16 * profile.precision;
  let [sampled, sided] = [0, 0];
  for (const { at, before, after } of cells.samples(index)) {
    sampled += (before + after) * profile.at(at);
    sided += (before && before * profile.at(at - aside)) + (after && after * profile.at(at + aside));
  }
  const error = finite(size * (sampled / length - mean));
  const errorOffNodes = error && finite(size * (sided / length - mean));
  return { index, size, mean: finite(mean), error, errorOffNodes };
}

function sizeOf({ edge, power }: Cells, index: number): number {
  return ((edge(index) + edge(index + 1)) / 2) ** power * (edge(index + 1) - edge(index));
}

/** A value that is not finite is left to the run, which names it. */
function finite(value: number): number {
  return Number.isFinite(value) ? value : 0;
}

/** Ranges of cells that cover the breaks, with their margins. */
function roughRuns({ breaks }: Profile, cells: Cells, count: number): [from: number, to: number][] {
  const runs: [number, number][] = [];
  for (const position of breaks) {
    const cell = cells.holding(position);
    const [from, to] = [Math.max(cell - MARGIN, 0), Math.min(cell + MARGIN + 1, count)];
    const last = runs.at(-1);
    if (last && from <= last[1]) last[1] = to;
    else if (from < to) runs.push([from, to]);
  }
  return runs;
}

/** The sum of the errors' sizes, once neighbours of opposite sign have cancelled. */
function* netError(errors: Float64Array): Work<number> {
  const blurred = new Array<number>(errors.length + BLUR_PASSES * (BLUR_WIDTH - 1));
  for (let i = 0; i < blurred.length; i++) blurred[i] = i < errors.length ? errors[i] : 0;
  for (let pass = 0; pass < BLUR_PASSES; pass++) {
    for (let i = blurred.length - 1; i >= 0; i--) {
      for (let k = Math.max(i - BLUR_WIDTH + 1, 0); k < i; k++) blurred[i] += blurred[k];
      blurred[i] /= BLUR_WIDTH;
    }
    yield blurred.length;
  }
  return blurred.reduce((sum, value) => sum + Math.abs(value), 0);
}

export function medianOf(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
