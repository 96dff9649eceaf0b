import type { TableSpec } from "../../../problem/tables/schema.ts";

/** More than a full screen has room for. */
const BUCKETS = 1000;

/** A table as a curve. Of a long one it keeps each stretch's lowest and highest point, so that no spike is lost. */
export function outline({ points, interpolation }: TableSpec): { x: number[]; y: number[] } {
  const stride = Math.ceil(points.length / BUCKETS);
  const places = new Set([0]);
  for (let start = 0; start < points.length; start += stride) {
    let [lowest, highest] = [start, start];
    for (let at = start; at < Math.min(start + stride, points.length); at++) {
      if (points[at][1] < points[lowest][1]) lowest = at;
      if (points[at][1] > points[highest][1]) highest = at;
    }
    places.add(Math.min(lowest, highest)).add(Math.max(lowest, highest));
  }
  const kept = [...places.add(points.length - 1)].map((at) => points[at]);
  const drawn =
    interpolation === "step" && stride === 1
      ? kept.flatMap((point, at) => (at === 0 ? [point] : [[point[0], kept[at - 1][1]], point]))
      : kept;
  return { x: drawn.map(([argument]) => argument), y: drawn.map(([, value]) => value) };
}
