import { InputError } from "../../errors.ts";
import type { Table } from "../../formula/table.ts";
import { grouped, LIMITS } from "../limits.ts";
import type { TableSpec } from "./schema.ts";

/** A longer list that needs no tidying is shared with the caller, since a copy would take tens of megabytes. */
const LONGEST_COPY = 2 ** 16;

const EXAMPLE = "[[0, 280], [3600, 281.5]]";

/**
 * A table's points as pairs of finite numbers with increasing arguments. A list that decreases
 * throughout is turned round. `toNumber` reads an entry that is no plain number, or throws.
 */
export function checkPoints(
  given: unknown,
  field: string,
  toNumber: (entry: unknown, point: number) => number,
): number[][] {
  if (!Array.isArray(given)) throw new InputError(field, `expected a list of pairs, such as ${EXAMPLE}.`);
  if (given.length > LIMITS.tablePoints) throw new InputError(field, tooManyPoints("points"));
  const odd = given.findIndex((point) => !Array.isArray(point) || point.length !== 2);
  if (odd >= 0) {
    throw new InputError(
      field,
      `point ${odd + 1} is not a pair. Write [argument, value] pairs, as in ${EXAMPLE}.`,
    );
  }
  if (given.length < 2) {
    const fix = "For a constant, use problem.parameters";
    throw new InputError(field, `a table needs at least two points, but this has ${given.length}. ${fix}.`);
  }
  const isShared = given.length > LONGEST_COPY && given.every(([a, b]) => isPlain(a) && isPlain(b));
  const read = (entry: unknown, index: number): number =>
    isPlain(entry) ? entry : toNumber(entry, index + 1);
  const points: number[][] = isShared
    ? given
    : given.map(([a, b], index) => [read(a, index), read(b, index)]);

  const direction = points[points.length - 1][0] < points[0][0] ? -1 : 1;
  for (let index = 1; index < points.length; index++) {
    const [before, here] = [points[index - 1], points[index]];
    if (!Number.isFinite(here[1] - before[1]) || !Number.isFinite(here[0] - points[0][0])) {
      throw new InputError(
        field,
        `point ${index + 1} is too far from the others for float64. Rescale the table.`,
      );
    }
    if (direction * (here[0] - before[0]) > 0) continue;
    throw new InputError(
      field,
      here[0] === before[0]
        ? `points ${index} and ${index + 1} repeat the argument ${here[0]}. Keep one; for jumps, set "interpolation": "step".`
        : `point ${index + 1} is out of order: ${here[0]} follows ${before[0]}. Sort the points by their arguments.`,
    );
  }
  return direction > 0 ? points : [...points].reverse();
}

export function tooManyPoints(what: "points" | "rows"): string {
  return `there are more ${what} than the limit of ${grouped(LIMITS.tablePoints)} (2^20). Thin them out, or keep only the span that the run needs.`;
}

/** JSON has no -0. */
function isPlain(entry: unknown): entry is number {
  return Number.isFinite(entry) && !Object.is(entry, -0);
}

const made = new WeakMap<object, Record<string, Table>>();

/** A checked problem's tables as formulas use them. Every formula of the problem gets the same arrays. */
export function tablesOf({ tables }: { tables?: Record<string, TableSpec> }): Record<string, Table> {
  if (!tables) return {};
  let all = made.get(tables);
  all ??= Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, toTable(name, table)]));
  made.set(tables, all);
  return all;
}

function toTable(name: string, { points, interpolation = "linear", outside = "error" }: TableSpec): Table {
  const [knots, values] = [new Float64Array(points.length), new Float64Array(points.length)];
  for (let i = 0; i < points.length; i++) {
    knots[i] = points[i][0];
    values[i] = points[i][1];
  }
  return { name, arguments: knots, values, interpolation, outside };
}
