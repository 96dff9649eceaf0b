/** The cursor holds shares of the domain and of the run; people type, and files name, the values themselves. */
import { intervalsOf, type Point } from "../../../problem/plane.ts";
import type { Spec } from "../../../problem/spec.ts";
import type { Cursor } from "../setup.ts";

/** Enough to give back what was typed, and few enough to drop the rounding of the round trip. */
const DIGITS = 12;

function along([from, to]: [number, number], share: number): number {
  const value = from + share * (to - from);
  const isZero = Math.abs(value) < 10 ** -DIGITS * (to - from);
  return Math.max(from, Math.min(to, isZero ? 0 : Number(value.toPrecision(DIGITS))));
}

function shareOf([from, to]: [number, number], value: number): number {
  return Math.max(0, Math.min(1, (value - from) / (to - from)));
}

export function placeOf({ x, y }: Cursor, { problem }: Spec): Point {
  const [across, up] = intervalsOf(problem);
  return up ? [along(across, x), along(up, y)] : along(across, x);
}

export function timeOf({ t }: Cursor, { problem }: Spec): number {
  return along([0, problem.endTime], t);
}

export function withPlace(cursor: Cursor, { problem }: Spec, place: Point): Cursor {
  const [x, y = cursor.y] = intervalsOf(problem).map((interval, i) => shareOf(interval, [place].flat()[i]));
  return { ...cursor, x, y };
}

export function withTime(cursor: Cursor, { problem }: Spec, time: number): Cursor {
  return { ...cursor, t: shareOf([0, problem.endTime], time) };
}
