import { maxNorm } from "../../numerics/vectors.ts";
import { type ScheduledWindow, TIME_ROUNDING } from "../../problem/schedule.ts";
import type { Spec } from "../../problem/spec.ts";
import { countUpTo } from "../features/count-up-to.ts";
import type { Coordinate, Profile, Span } from "../features/profile.ts";
import type { GAUSS_RULE } from "../gauss-rule.ts";
import type { Axis } from "./axis.ts";

/** The cells into which a run divides one coordinate, and where it samples each. */
export interface Cells {
  span: Span;
  count: number;
  /** The cell that holds a position. */
  holding(position: number): number;
  /** Cell i reaches from `edge(i)` to `edge(i + 1)`. */
  edge(index: number): number;
  /** Each point stands for the lengths `before` and `after` it. */
  samples(index: number): { at: number; before: number; after: number }[];
  /** A cell counts by its position to this power. */
  power: number;
}

export function spanOf({ x, lengths, elements }: Axis, coordinate: Coordinate): Span {
  return { coordinate, from: x[0], to: x[elements], spacing: maxNorm(lengths) };
}

/** The elements, each sampled by a quadrature rule. */
export function elementCells(axis: Axis, coordinate: Coordinate, rule: typeof GAUSS_RULE): Cells {
  const { x, lengths, elements, power } = axis;
  return {
    span: spanOf(axis, coordinate),
    count: elements,
    power,
    holding: (position) => countUpTo(x, position) - 1,
    edge: (e) => x[e],
    samples: (e) =>
      rule.map(({ point, weight }) => {
        const half = (weight * lengths[e]) / 2;
        return { at: x[e] + point * lengths[e], before: half, after: half };
      }),
  };
}

export function nodeCells(axis: Axis, coordinate: Coordinate): Cells {
  return cellsAround(axis.x, spanOf(axis, coordinate), axis.power);
}

/** Cells that reach halfway from a point to each of its neighbours. */
function cellsAround(points: Float64Array, span: Span, power: number): Cells {
  const midpoints = points.subarray(1).map((point, i) => (points[i] + point) / 2);
  const edge = (i: number): number => midpoints[i - 1] ?? (i > 0 ? span.to : span.from);
  return {
    span,
    count: points.length,
    power,
    holding: (position) => countUpTo(midpoints, position),
    edge,
    samples: (i) => [{ at: points[i], before: points[i] - edge(i), after: edge(i + 1) - points[i] }],
  };
}

/** Cells that reach from half a step before each step's end to half a step after it. */
export function stepCells({ problem: { endTime }, grid: { steps, schedule } }: Spec): Cells {
  if (schedule) return scheduledCells(schedule);
  const spacing = endTime / steps;
  const edge = (n: number): number => Math.min(Math.max(n - 1 / 2, 0) * spacing, endTime);
  return {
    span: { coordinate: "t", from: 0, to: endTime, spacing },
    count: steps + 1,
    power: 0,
    holding: (time) => Math.round(time / spacing),
    edge,
    samples: (n) => [{ at: n * spacing, before: n * spacing - edge(n), after: edge(n + 1) - n * spacing }],
  };
}

/** At a restart, the two windows each sample their own side of the edge. */
function scheduledCells(schedule: ScheduledWindow[]): Cells {
  const times = new Float64Array(schedule.reduce((count, { steps }) => count + steps, 1));
  const restarts = new Set<number>();
  let [last, spacing] = [0, 0];
  for (const { until, steps, restart } of schedule) {
    const step = (until - times[last]) / steps;
    if (restart) restarts.add(last);
    for (let left = steps - 1; left >= 0; left--) times[++last] = until - left * step;
    spacing = Math.max(spacing, step);
  }
  const cells = cellsAround(times, { coordinate: "t", from: 0, to: times[last], spacing }, 0);
  return {
    ...cells,
    samples(n) {
      const [{ at, before, after }] = cells.samples(n);
      if (!restarts.has(n)) return [{ at, before, after }];
      return [
        { at: at * (1 - TIME_ROUNDING), before, after: 0 },
        { at: at * (1 + TIME_ROUNDING), before: 0, after },
      ];
    },
  };
}

export function meanOver(profile: Profile, { edge }: Cells, index: number): number {
  return profile.integral(edge(index), edge(index + 1)) / (edge(index + 1) - edge(index));
}

/** Adaptive steps and a schedule end on the switches in t, so only equal steps sample a formula blindly. */
export function hasEqualSteps({ grid }: Spec): boolean {
  return grid.steps !== undefined && !grid.schedule;
}
