import type { Profile } from "./profile.ts";

/** The cells into which a run divides x or t, and where it samples each. */
export interface Cells {
  count: number;
  /** The cell that holds a position. */
  holding(position: number): number;
  /** Cell i reaches from `edge(i)` to `edge(i + 1)`. */
  edge(index: number): number;
  /** Each point stands for the lengths `before` and `after` it. */
  samples(index: number): { at: number; before: number; after: number }[];
  /** How much a cell counts, by its middle. */
  weight(position: number): number;
}

/** A feature that sampling gets wrong. */
export interface SamplingFault {
  at: number;
  /** Whether the samples make too much of it, rather than too little. */
  isMagnified: boolean;
}

/** An error of this share of a formula's content is worth a warning... */
const TOLERATED = 0.015;
/** ...or of this share, if it comes only from jumps on nodes, each of which is off by half a cell. */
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

export interface FaultOptions {
  /** Whether the formula's level counts as content, as a coefficient's does and a temperature's does not. */
  countsLevel: boolean;
  /** Whether jumps between nodes are forgiven as those on nodes are. */
  isLenient?: boolean;
}

/** Compares what the samples add up to with the integral, around each of the profile's breaks. */
export function findSamplingFault(
  profile: Profile,
  cells: Cells,
  { countsLevel, isLenient }: FaultOptions,
): SamplingFault | null {
  if (profile.breaks.length === 0) return null;
  const count =
    profile.searchedTo < cells.edge(cells.count) ? cells.holding(profile.searchedTo) : cells.count;
  if (count === 0) return { at: profile.breaks[0], isMagnified: false };

  const measure = (index: number): CellMeasure => measureCell(profile, cells, index);
  const runs = roughRuns(profile, cells, count).map(([from, to]) =>
    Array.from({ length: to - from }, (_, i) => measure(from + i)),
  );
  const rough = runs.flat();
  const isRough = new Set(rough.map(({ index }) => index));
  const stride = Math.max(1, count / SURVEY);
  const survey = Array.from({ length: Math.min(count, SURVEY) }, (_, k) =>
    measure(Math.floor((k + 1 / 2) * stride)),
  );
  const median = Float64Array.from(survey, ({ mean }) => mean).sort()[survey.length >> 1];
  const contentAbove = (level: number): number => {
    const content = (measures: CellMeasure[]): number =>
      total(measures.map(({ mean, size }) => size * Math.abs(mean - level)));
    return content(rough) + stride * content(survey.filter(({ index }) => !isRough.has(index)));
  };
  const content = countsLevel
    ? contentAbove(0)
    : Math.max(contentAbove(median), LEAST_VARIATION * contentAbove(0));

  const errorOf = (key: "error" | "errorOffNodes"): number =>
    total(runs.map((run) => netError(run.map((cell) => cell[key]))));
  const isWrong =
    errorOf("error") > TOLERATED_ON_NODES * content ||
    (!isLenient && errorOf("errorOffNodes") > TOLERATED * content);
  if (!isWrong) return null;
  const worst = rough.reduce((a, b) => (Math.abs(b.error) > 1.01 * Math.abs(a.error) ? b : a));
  const sampled = worst.mean + worst.error / worst.size;
  return {
    at: peakNear(profile, cells, worst.index, median),
    isMagnified: Math.abs(sampled - median) > Math.abs(worst.mean - median),
  };
}

/** The middle of the pieces that stand out most, in that cell or beside it; failing that, a lone break. */
function peakNear(profile: Profile, cells: Cells, index: number, level: number): number {
  const [from, to] = [cells.edge(Math.max(index - 1, 0)), cells.edge(Math.min(index + 2, cells.count))];
  const near = profile.breaks.filter((position) => position >= from && position <= to);
  const middles = near.slice(1).map((position, k) => (near[k] + position) / 2);
  const heights = middles.map((position) => Math.abs(profile.at(position) - level));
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

/** A value that is not finite is left to the run, which names it. */
function measureCell(profile: Profile, cells: Cells, index: number): CellMeasure {
  const [from, to] = [cells.edge(index), cells.edge(index + 1)];
  const weight = cells.weight((from + to) / 2);
  const integral = profile.integral(from, to);
  const aside = 16 * profile.precision;
  let [sampled, sided] = [0, 0];
  for (const { at, before, after } of cells.samples(index)) {
    sampled += (before + after) * profile.at(at);
    sided += (before && before * profile.at(at - aside)) + (after && after * profile.at(at + aside));
  }
  const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
  const error = finite(weight * (sampled - integral));
  const errorOffNodes = error && finite(weight * (sided - integral));
  return { index, size: weight * (to - from), mean: finite(integral / (to - from)), error, errorOffNodes };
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
function netError(errors: number[]): number {
  let blurred = errors;
  for (let pass = 0; pass < BLUR_PASSES; pass++) {
    const spread = new Array<number>(blurred.length + BLUR_WIDTH - 1).fill(0);
    for (let i = 0; i < blurred.length; i++)
      for (let k = 0; k < BLUR_WIDTH; k++) spread[i + k] += blurred[i] / BLUR_WIDTH;
    blurred = spread;
  }
  return total(blurred.map(Math.abs));
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
