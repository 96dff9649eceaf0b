/** A result's tables, as the command writes them and the page offers them. */

import type { Iteration } from "../parareal/events.ts";
import type { Probes, Result, Snapshot } from "../run/result.ts";
import { toCsv } from "./csv.ts";

/** Each node's coordinates, by their names. On a plane x runs fastest, as in a result's values. */
export function nodeColumns(mesh: { x: ArrayLike<number>; y?: ArrayLike<number> }): Record<string, number[]> {
  const x = Array.from(mesh.x);
  if (!mesh.y) return { x };
  const y = Array.from(mesh.y);
  return { x: y.flatMap(() => x), y: y.flatMap((height) => x.map(() => height)) };
}

/** A row for each node; none if the run ended before its first guess. */
export function endStateCsv(result: Result): string {
  const [places, { species }] = [nodeColumns(result), result];
  const rows =
    result.iterations.length === 0 ? [] : rowsOf([...Object.values(places), ...Object.values(species)]);
  return toCsv([...Object.keys(places), ...Object.keys(species)], rows);
}

export function historyCsv(iterations: Iteration[]): string {
  return toCsv(
    ["k", "increment", "error"],
    iterations.map(({ k, increment, error }) => [k, increment, error]),
  );
}

/** A row for each time and node. */
export function snapshotsCsv(result: Result, snapshots: Snapshot[]): string {
  const places = nodeColumns(result);
  const rows = snapshots.flatMap(({ t, species }) =>
    rowsOf([places.x.map(() => t), ...Object.values(places), ...Object.values(species)]),
  );
  return toCsv(["t", ...Object.keys(places), ...Object.keys(result.species)], rows);
}

/** A row for each time, and a column for each place and species. */
export function probesCsv({ t, points }: Probes): string {
  const names = points.flatMap(({ x, y, species }) =>
    Object.keys(species).map((name) => `${name}(x=${x}${y === undefined ? "" : ` y=${y}`})`),
  );
  return toCsv(["t", ...names], rowsOf([t, ...points.flatMap(({ species }) => Object.values(species))]));
}

function rowsOf(columns: number[][]): number[][] {
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}
