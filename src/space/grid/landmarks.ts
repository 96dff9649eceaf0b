import { pointEvaluator } from "../../formula/evaluate.ts";
import { substitute } from "../../formula/substitute.ts";
import { bottomUp, dependsOn, dependsOnState, type Expression, isConstant } from "../../formula/tree.ts";
import { intervalsOf, isPeriodic } from "../../problem/plane.ts";
import type { Problem } from "../../problem/spec.ts";
import { PLANE_SIDES, type PlaneSide, parseFormulas, speciesNames } from "../../problem/species.ts";
import type { Work } from "../../work.ts";
import { encloser } from "../features/bounds.ts";
import { countUpTo } from "../features/count-up-to.ts";
import { factorise, factorsIn, mixedFactorsIn } from "../features/factors.ts";
import { type Coordinate, findBreaks, looksForTables, type Span } from "../features/profile.ts";
import { crossSections } from "./cross-sections.ts";
import { COEFFICIENTS } from "./sampled-formulas.ts";

/** Enough to find some thousands of places in a formula. */
const LOOKS = 2 ** 15;
/** A feature is narrow if it changes shape within this share of the domain. */
const NARROW = 1 / 24;
/** The most that a step may be, in the lengths on which a formula can change shape. */
const SHAPES_IN_A_STEP = 8;
/** A step's limit is looked up for this many steps ahead. */
const LOOK_AHEAD = 16;
/** No formula limits a step to less than this share of the run, though the step's error may. */
const LEAST_LIMIT = 1e-11;
/** A place that a round number misses by rounding alone is that number. */
const DIGITS = 13;

/** Where a problem's formulas need nodes along one axis. */
export interface AxisLandmarks {
  /** Increasing, and inside the domain: where a formula jumps or has a corner. */
  switches: number[];
  /** Those of them, and the ends, at which a formula that is taken at the nodes jumps. */
  nodalJumps: Set<number>;
  /** Increasing: the ends of the pieces of smooth features that are narrow. */
  pieces: number[];
  /** The widest spacing that resolves the features that move. */
  spacing: number;
}

/** Where they need steps. */
export interface TimeLandmarks {
  /** Increasing, and inside the run. */
  switches: number[];
  /** How far a switch may lie from the time given for it. */
  precision: number;
  /** For one trajectory: shortens a step from `time` that could pass over a pulse. */
  stepLimiter(): (time: number, step: number) => number;
}

export interface Landmarks {
  axes: AxisLandmarks[];
  time: TimeLandmarks;
}

/** A formula in one coordinate. It `moves` if it is a cross-section of one that also depends on t. */
interface Part {
  coordinate: Coordinate;
  formula: Expression;
  isNodal: boolean;
  moves: boolean;
}

export function* findLandmarks(problem: Problem): Work<Landmarks> {
  const parts = partsOf(problem);
  const along = (coordinate: Coordinate): Part[] => parts.filter((part) => part.coordinate === coordinate);
  const axes: AxisLandmarks[] = [];
  for (const [direction, [from, to]] of intervalsOf(problem).entries()) {
    const coordinate = direction === 0 ? "x" : "y";
    const span: Span = { coordinate, from, to, spacing: NARROW * (to - from) };
    axes.push(yield* alongAxis(along(coordinate), span, isPeriodic(problem, direction)));
  }
  return { axes, time: yield* inTime(along("t"), problem.endTime) };
}

/** The parts of a problem's formulas that depend on t alone. */
export function formulasInTime(problem: Problem): Expression[] {
  return partsOf(problem).flatMap(({ coordinate, formula }) => (coordinate === "t" ? formula : []));
}

function partsOf(problem: Problem): Part[] {
  const intervals = intervalsOf(problem);
  return speciesNames(problem).flatMap((_, species) =>
    Object.entries(parseFormulas(problem, species)).flatMap(([key, given]) => {
      if (key === "exact" || isConstant(given)) return [];
      const side = PLANE_SIDES.indexOf(key as PlaneSide);
      const formula =
        side < 0 ? given : substitute(given, side < 2 ? "x" : "y", intervals[side >> 1][side % 2]);
      const isNodal = !COEFFICIENTS.some((name) => name === key);
      const terms = stateFreeParts(formula).flatMap(factorise);
      const sections = mixedFactorsIn(terms).flatMap((mixed) =>
        [...crossSections(mixed, problem, true)].flatMap(({ coordinate, formulas }) =>
          formulas.map((formula) => ({ coordinate, formula, isNodal, moves: dependsOn(mixed, "t") })),
        ),
      );
      const factors = factorsIn(terms).map(({ coordinate, factor }) => ({
        coordinate,
        formula: factor,
        isNodal,
        moves: false,
      }));
      return [...factors, ...sections];
    }),
  );
}

const stateFreeParts = bottomUp<Expression[]>((node, parts) =>
  dependsOnState(node) ? [...new Set(parts.flat())] : [node],
);

/** Where a formula is not smooth, where it even jumps, and where it is smooth and narrow. */
function* breaksOf(formula: Expression, span: Span): Work<Record<"switches" | "jumps" | "pieces", number[]>> {
  const profile = yield* findBreaks(formula, span, LOOKS + looksForTables(formula));
  const { breaks, precision } = profile;
  const enclose = encloser(formula);
  const inside = breaks.filter((at) => at - span.from > 8 * precision && span.to - at > 8 * precision);
  const sharpness = inside.map((at) => enclose(at, 4 * precision).sharpness);
  const rounded = (at: number): number =>
    [0, Number(at.toPrecision(DIGITS))].find((round) => Math.abs(round - at) <= precision) ?? at;
  const located = (near: number): number => {
    let at = near;
    // A switch that is exactly between two halves is in neither.
    for (
      let reach = 2 * precision;
      reach > Number.EPSILON * Math.abs(at) && reach > precision / 1024;
      reach /= 2
    )
      at =
        [at - reach, at + reach].find(
          (middle) => enclose(middle, reach).sharpness === Number.POSITIVE_INFINITY,
        ) ?? at;
    return rounded(at);
  };
  const switches = inside.filter((_, k) => sharpness[k] === Number.POSITIVE_INFINITY).map(located);
  const across = (at: number, reach: number): number =>
    Math.abs(profile.at(at + reach) - profile.at(at - reach));
  return {
    switches,
    jumps: switches.filter((at) => across(at, 8 * precision) > across(at, 8000 * precision) / 2),
    // The search for a switch leaves breaks on its way, at which the formula is not narrow at all.
    pieces: inside.filter((_, k) => Number.isFinite(sharpness[k]) && sharpness[k] * span.spacing > 1 / 4),
  };
}

function* alongAxis(parts: Part[], span: Span, periodic: boolean): Work<AxisLandmarks> {
  const found: AxisLandmarks = {
    switches: [],
    nodalJumps: new Set(),
    pieces: [],
    spacing: span.to - span.from,
  };
  const closest = (places: number[]): number =>
    places.reduce(
      (least, at, k) => (k > 0 ? Math.min(least, at - places[k - 1]) : least),
      Number.POSITIVE_INFINITY,
    );
  const tiny = 2 ** -40 * Math.max(Math.abs(span.from), Math.abs(span.to));
  let nodal: number[] = [];
  for (const { formula, isNodal, moves } of parts) {
    const { switches, jumps, pieces } = yield* breaksOf(formula, span);
    if (moves) {
      // The pieces are shortest in a feature's far tails.
      found.spacing = Math.min(found.spacing, closest(distinct(switches, tiny)) / 4, 16 * closest(pieces));
      continue;
    }
    found.switches = found.switches.concat(switches);
    found.pieces = found.pieces.concat(pieces);
    if (isNodal) nodal = nodal.concat(jumps);
  }
  const switches = distinct(found.switches, tiny);
  const nodalJumps = new Set(nodal.map((at) => switches[countUpTo(switches, at) - 1]));
  if (parts.some(({ formula, isNodal, moves }) => isNodal && !moves && jumpsAtEnds(formula, span, periodic)))
    nodalJumps.add(span.from).add(span.to);
  return { ...found, switches, nodalJumps, pieces: distinct(found.pieces, tiny) };
}

/** Whether a formula's value at an end is not its limit from inside, as x > 0 at 0, or across the seam of a ring. */
function jumpsAtEnds(formula: Expression, { coordinate, from, to }: Span, periodic: boolean): boolean {
  const at = pointEvaluator(formula, [coordinate]);
  const gaps = (share: number): number[] => {
    const [first, last] = [at(from + share * (to - from)), at(to - share * (to - from))];
    return [first - at(from), last - at(periodic ? from : to)].map(Math.abs);
  };
  const [near, far] = [gaps(1e-9), gaps(1e-5)];
  return near.some((gap, side) => gap > far[side] / 2 && gap > 1e-12 * Math.abs(at(from)));
}

function* inTime(parts: Part[], endTime: number): Work<TimeLandmarks> {
  const precision = 2 ** -45 * endTime;
  let switches: number[] = [];
  // With so short a spacing, only what is not smooth counts as a break.
  for (const { formula } of parts)
    switches = switches.concat(
      (yield* breaksOf(formula, { coordinate: "t", from: 0, to: endTime, spacing: 16 * precision })).switches,
    );
  const enclosers = parts.map(({ formula }) => encloser(formula));
  const sharpness = (from: number, length: number): number =>
    enclosers.reduce(
      (most, enclose) => Math.max(most, enclose(from + length / 2, length / 2 - precision).sharpness),
      0,
    );
  const least = LEAST_LIMIT * endTime;
  return {
    switches: distinct(switches, 16 * precision),
    precision,
    stepLimiter() {
      let [from, until, safe] = [0, 0, 0];
      return (time, wanted) => {
        if (wanted <= least || (time >= from && time + wanted <= until && wanted <= safe)) return wanted;
        [from, until] = [time, time + LOOK_AHEAD * wanted];
        safe = SHAPES_IN_A_STEP / sharpness(time, LOOK_AHEAD * wanted);
        let step = wanted;
        while (step > safe && step > least && step * sharpness(time, step) > SHAPES_IN_A_STEP) step /= 2;
        return step;
      };
    },
  };
}

/** Sorted, with the first of any that lie within `tiny` of each other. */
function distinct(places: number[], tiny: number): number[] {
  const sorted = Float64Array.from(places).sort();
  return Array.from(sorted).filter((at, k) => k === 0 || at - sorted[k - 1] > tiny);
}
