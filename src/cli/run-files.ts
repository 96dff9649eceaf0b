import type { Probes, Result, Snapshot } from "../run.ts";
import { toCsv } from "../studies/csv.ts";
import { toJson } from "./terminal.ts";

/** What `run --out` writes, by file name. */
export function filesOf(result: Result): Record<string, string> {
  const { x, species, iterations, snapshots, probes } = result;
  return {
    "result.json": `${toJson(result)}\n`,
    "solution.csv": toCsv(
      ["x", ...Object.keys(species)],
      iterations.length === 0 ? [] : rowsOf([x, ...Object.values(species)]),
    ),
    "history.csv": toCsv(
      ["k", "increment", "error"],
      iterations.map(({ k, increment, error }) => [k, increment, error]),
    ),
    ...(snapshots?.length ? { "snapshots.csv": snapshotsCsv(result, snapshots) } : {}),
    ...(probes?.points.length ? { "probes.csv": probesCsv(probes) } : {}),
  };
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
