/** From a pointer's trail to a stroke that is short enough for a link. */
import type { Stroke } from "../../problem/paint.ts";

/** The path may stray from the trail by this share of the brush's radius. */
const SLACK = 0.08;

/** To two significant digits of `unit`: with a unit of 0.03, 0.12345 becomes 0.123. */
export function roundFor(unit: number, value: number): number {
  const power = Math.floor(Math.log10(unit)) - 1;
  return Number(`${Math.round(value / 10 ** power)}e${power}`) + 0;
}

export function tidyStroke({ value, radius, points }: Stroke): Stroke {
  return {
    value,
    radius,
    points: simplified(points, SLACK * radius).map(([x, y]) => [
      roundFor(radius / 2, x),
      roundFor(radius / 2, y),
    ]),
  };
}

/** Douglas and Peucker's rule: keep the point furthest from the chord, if it is far, and treat each half alike. */
function simplified(path: Stroke["points"], slack: number): Stroke["points"] {
  if (path.length < 3) return path;
  const [first, last] = [path[0], path[path.length - 1]];
  const [runX, runY] = [last[0] - first[0], last[1] - first[1]];
  const distances = path.map(([x, y]) => {
    const [offsetX, offsetY] = [x - first[0], y - first[1]];
    const along = Math.max(0, Math.min(1, (offsetX * runX + offsetY * runY) / (runX ** 2 + runY ** 2 || 1)));
    return Math.hypot(offsetX - along * runX, offsetY - along * runY);
  });
  const furthest = distances.indexOf(Math.max(...distances));
  if (distances[furthest] <= slack) return [first, last];
  return [
    ...simplified(path.slice(0, furthest + 1), slack),
    ...simplified(path.slice(furthest), slack).slice(1),
  ];
}
