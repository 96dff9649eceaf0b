/** Brush strokes over a plane's initial state. They are geometry, so they serve any mesh. */
import * as v from "valibot";
import { InputError } from "../errors.ts";
import { grouped } from "./limits.ts";
import { described, real } from "./schema-fields.ts";

/** In all the strokes of one species. It bounds the time to apply them, and a link's length. */
export const MOST_PAINTED_POINTS = 2048;
/** A stroke has its full value out to this share of its radius, and fades smoothly from there. */
const SOLID_SHARE = 0.5;

// Each message completes "expected ...".
const POINTS = "a list of places, such as [[0.2, 0.5], [0.8, 0.5]]";

const strokeSchema = v.strictObject(
  {
    value: real,
    radius: v.pipe(real, v.gtValue(0, "a positive number")),
    points: v.pipe(v.array(v.strictTuple([real, real], "a place [x, y]"), POINTS), v.minLength(1, POINTS)),
  },
  'a stroke with just "value", "radius" and "points"',
);

export type Stroke = v.InferOutput<typeof strokeSchema>;

export const paintSchema = described(
  v.array(strokeSchema, "a list of strokes"),
  "on a plane, brush strokes laid in order over the initial state",
);

/** What the schema cannot say. */
export function checkPaint(strokes: readonly Stroke[], field: string): void {
  const count = paintedPoints(strokes);
  if (count > MOST_PAINTED_POINTS) {
    const limit = grouped(MOST_PAINTED_POINTS);
    throw new InputError(field, `it has ${grouped(count)} points, and the limit is ${limit}. Remove some.`);
  }
  const faulty = strokes.findIndex(
    ({ value, radius, points }) => ![value, radius, ...points.flat()].every(Number.isFinite),
  );
  if (faulty >= 0) throw new InputError(field, `stroke ${faulty + 1} has a number that is not finite.`);
}

export function paintedPoints(strokes: readonly Stroke[]): number {
  return strokes.reduce((sum, { points }) => sum + points.length, 0);
}

/** The nodes along one direction. */
export interface PaintedAxis {
  nodes: ArrayLike<number>;
  /** The length of a periodic direction, round which a stroke continues; otherwise null. */
  period: number | null;
}

/** Lays the strokes over `values`, which holds one species with x running fastest. */
export function applyPaint(
  values: Float64Array,
  strokes: readonly Stroke[],
  x: PaintedAxis,
  y: PaintedAxis,
): void {
  if (strokes.length === 0) return;
  // Squared, and in radii.
  const distances = new Float64Array(values.length);
  for (const { value, radius, points } of strokes) {
    distances.fill(1);
    for (let end = Math.min(1, points.length - 1); end < points.length; end++)
      lowerDistances(distances, points[Math.max(0, end - 1)], points[end], radius, x, y);
    for (let node = 0; node < values.length; node++) {
      if (!(distances[node] < 1)) continue;
      const depth = Math.min(1, (1 - Math.sqrt(distances[node])) / (1 - SOLID_SHARE));
      const cover = depth * depth * (3 - 2 * depth);
      values[node] = cover * value + (1 - cover) * values[node];
    }
  }
}

/** Lowers each node's distance to that from one segment. */
function lowerDistances(
  distances: Float64Array,
  from: readonly number[],
  to: readonly number[],
  radius: number,
  x: PaintedAxis,
  y: PaintedAxis,
): void {
  const [runX, runY] = [(to[0] - from[0]) / radius, (to[1] - from[1]) / radius];
  const squaredLength = runX * runX + runY * runY || 1;
  const columns = nodesInReach(x, from[0], to[0], radius);
  for (const row of nodesInReach(y, from[1], to[1], radius)) {
    for (const column of columns) {
      const along = Math.max(0, Math.min(1, (column.offset * runX + row.offset * runY) / squaredLength));
      const distance = (column.offset - along * runX) ** 2 + (row.offset - along * runY) ** 2;
      const node = row.index * x.nodes.length + column.index;
      if (distance < distances[node]) distances[node] = distance;
    }
  }
}

/** With their offsets from `from`, in radii. A periodic node may be in reach more than once. */
function nodesInReach(
  { nodes, period }: PaintedAxis,
  from: number,
  to: number,
  radius: number,
): { index: number; offset: number }[] {
  const [low, high] = [Math.min(from, to) - radius, Math.max(from, to) + radius];
  const found = [];
  for (const shift of period === null ? [0] : [-period, 0, period]) {
    for (let index = 0; index < nodes.length; index++) {
      const position = nodes[index] + shift;
      if (position > low && position < high) found.push({ index, offset: (position - from) / radius });
    }
  }
  return found;
}
