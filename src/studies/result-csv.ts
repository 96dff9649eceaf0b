/** A result's tables, as the command writes them and the page offers them. */

import type { Iteration } from "../parareal/events.ts";
import type { Probes, Result } from "../run/result.ts";
import type { Chunks } from "./chunks.ts";
import { type Column, columnOf, csvChunks, cyclicColumn } from "./csv.ts";

interface Nodes {
  x: ArrayLike<number>;
  y?: ArrayLike<number>;
}

/** Each species at every node, at one time: a snapshot, or a row of a picture. */
export interface Profiles {
  t: number;
  species: Record<string, number[] | Float32Array | Float64Array>;
}

/** A row for each node; none if the run ended before its first guess. */
export function endStateCsv(result: Result): Chunks {
  const [places, { species, iterations }] = [nodeColumns(result), result];
  const columns = [...Object.values(places), ...Object.values(species).map(columnOf)];
  const rows = iterations.length === 0 ? 0 : countNodes(result);
  return csvChunks([...Object.keys(places), ...Object.keys(species)], rows, [columns]);
}

export function historyCsv(iterations: Iteration[]): Chunks {
  const header = ["k", "increment", "error"] as const;
  const columns = header.map((name) => columnOf(iterations.map((row) => row[name] ?? Number.NaN)));
  return csvChunks([...header], iterations.length, [columns]);
}

/** A row for each time and node. There must be a snapshot. */
export function snapshotsCsv(nodes: Nodes, snapshots: Profiles[]): Chunks {
  const places = nodeColumns(nodes);
  const blocks = snapshots.map(({ t, species }) => [
    cyclicColumn([t]),
    ...Object.values(places),
    ...Object.values(species).map(columnOf),
  ]);
  const header = ["t", ...Object.keys(places), ...Object.keys(snapshots[0].species)];
  return csvChunks(header, countNodes(nodes), blocks);
}

/** A row for each time, and a column for each place and species. */
export function probesCsv({ t, points }: Probes): Chunks {
  const names = points.flatMap(({ x, y, species }) =>
    Object.keys(species).map((name) => `${name}(x=${x}${y === undefined ? "" : ` y=${y}`})`),
  );
  const series = [t, ...points.flatMap(({ species }) => Object.values(species))];
  return csvChunks(["t", ...names], t.length, [series.map(columnOf)]);
}

/** Each node's coordinates, by their names. On a plane x runs fastest, as in a result's values. */
function nodeColumns({ x, y }: Nodes): Record<string, Column> {
  return { x: cyclicColumn(x), ...(y && { y: cyclicColumn(y, x.length) }) };
}

function countNodes({ x, y }: Nodes): number {
  return x.length * (y?.length ?? 1);
}
