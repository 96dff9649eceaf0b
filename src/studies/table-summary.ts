import { quote } from "../formula/spelling.ts";
import { brief, grouped } from "../problem/limits.ts";
import type { TableData } from "../problem/tables/reader/index.ts";

/** The least and the greatest of a table's arguments (0) or values (1). */
export function rangeOf(points: number[][], part: 0 | 1): [number, number] {
  let [least, greatest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const point of points) {
    least = Math.min(least, point[part]);
    greatest = Math.max(greatest, point[part]);
  }
  return [least, greatest];
}

/** One line, by which a person can tell whether a file was read as meant. */
export function describeData({ points, columns, names, isDated, skipped }: TableData): string {
  const [argument, value] = ([0, 1] as const).map((part) => {
    const range = rangeOf(points, part).map((end) => (Number.isInteger(end) ? String(end) : brief(end)));
    return `${names[part] ? quote(names[part]) : `column ${columns[part]}`} from ${range.join(" to ")}`;
  });
  const rest = skipped > 0 ? ` (${grouped(skipped)} more skipped)` : "";
  return `${grouped(points.length)} points${rest}, ${argument}${isDated ? " s" : ""}, ${value}`;
}
