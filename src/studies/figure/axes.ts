import type { Axis, Series } from "./figure.ts";
import type { Point } from "./shapes.ts";
import { withMinusSign } from "./text.ts";
import { exponentTicks, linearTicks } from "./ticks.ts";

export interface Tick {
  /** From 0 at the axis's start to 1 at its end. */
  share: number;
  label: string;
}

/** Where a value lies along the axis: from 0 to 1 within its range, and not finite if it has no place. */
function shareOf({ scale, range }: Axis, value: number): number {
  const [low, high, at] = [...range, value].map(scale === "log" ? Math.log10 : Number);
  return (at - low) / (high - low);
}

/** At most about `most` ticks. */
export function ticksOf(axis: Axis, most: number): Tick[] {
  const place = (value: number, label: string): Tick => ({ share: shareOf(axis, value), label });
  const plain = (value: number): Tick => place(value, withMinusSign(Number(value.toPrecision(12))));
  if (axis.ticks) return axis.ticks.map(plain);
  if (axis.scale === "linear") return linearTicks(...axis.range, most).map(plain);
  const exponents = exponentTicks(Math.log10(axis.range[0]), Math.log10(axis.range[1]), most);
  return exponents.map((n) =>
    place(10 ** n, n === 0 || n === 1 ? String(10 ** n) : `10^{${withMinusSign(n)}}`),
  );
}

/** A series in shares of its axes. A point that has no place, such as 0 on a logarithmic axis, is not finite. */
export function sharesOf(series: Series, x: Axis, y: Axis): Point[] {
  return series.x.map((value, i) => [shareOf(x, value), shareOf(y, series.y[i])]);
}

export function isInside(point: Point): boolean {
  return point.every((share) => share >= -1e-9 && share <= 1 + 1e-9);
}

/** The parts of a polyline inside the unit square. Cut here, since office programs mishandle clip paths. */
export function clipped(points: Point[]): Point[][] {
  const pieces: Point[][] = [];
  let joined = false;
  for (let i = 1; i < points.length; i++) {
    const [from, to] = [points[i - 1], points[i]];
    let [enter, leave] = [0, 1];
    for (const axis of [0, 1]) {
      const run = to[axis] - from[axis] || Number.MIN_VALUE;
      const [a, b] = [-from[axis] / run, (1 - from[axis]) / run];
      enter = Math.max(enter, Math.min(a, b));
      leave = Math.min(leave, Math.max(a, b));
    }
    const visible = enter < leave && [...from, ...to].every(Number.isFinite);
    const along = (t: number): Point => [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
    if (visible && !joined) pieces.push([along(enter)]);
    if (visible) pieces[pieces.length - 1].push(along(leave));
    joined = visible && leave === 1;
  }
  return pieces;
}
