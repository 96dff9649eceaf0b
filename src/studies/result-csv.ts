/** A result's tables, as the command writes them and the page offers them. */
import type { Iteration, Probes, Result, Snapshot } from "../run.ts";
import { toCsv } from "./csv.ts";

/** A row for each node; none if the run ended before its first guess. */
export function endStateCsv({ x, species, iterations }: Result): string {
  const rows = iterations.length === 0 ? [] : rowsOf([x, ...Object.values(species)]);
  return toCsv(["x", ...Object.keys(species)], rows);
}

export function historyCsv(iterations: Iteration[]): string {
  return toCsv(
    ["k", "increment", "error"],
    iterations.map(({ k, increment, error }) => [k, increment, error]),
  );
}

/** A row for each time and node. */
export function snapshotsCsv({ x, species }: Result, snapshots: Snapshot[]): string {
  const rows = snapshots.flatMap(({ t, species }) => rowsOf([x.map(() => t), x, ...Object.values(species)]));
  return toCsv(["t", "x", ...Object.keys(species)], rows);
}

/** A row for each time, and a column for each place and species. */
export function probesCsv({ t, points }: Probes): string {
  const names = points.flatMap(({ x, species }) => Object.keys(species).map((name) => `${name}(x=${x})`));
  return toCsv(["t", ...names], rowsOf([t, ...points.flatMap(({ species }) => Object.values(species))]));
}

function rowsOf(columns: number[][]): number[][] {
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}
