/** The files that tables came from. A spec holds only points, so they are known for this visit alone. */
import type { TableData } from "../../../problem/tables/reader/index.ts";
import type { ReadOptions } from "../../../problem/tables/schema.ts";
import { fingerprint } from "../../link/fingerprint.ts";
import { messageOf } from "../../ui/format.ts";
import { createTask } from "../../ui/task.ts";
import type { Fault, ReadOrder, ReadOutcome } from "./reader.worker.ts";

/** A file, and how one attempt to read it went: it has `data` or a `fault`. */
export interface Source extends ReadOrder {
  columnNames: string[];
  data?: Omit<TableData, "points">;
  /** Why `data` may not be what was meant. */
  doubts?: Fault[];
  fault?: Fault;
}

const readInWorker = createTask<ReadOrder, never, ReadOutcome>(
  () => new Worker(new URL("./reader.worker.ts", import.meta.url), { type: "module" }),
);

/** By the points that they gave, which outlast a renaming and the back button. */
const sources = new Map<string, Source>();

export function sourceOf(points: number[][]): Source | undefined {
  return sources.get(fingerprint({ points }));
}

export async function readSource(
  file: File,
  options: ReadOptions,
): Promise<{ source: Source; points?: number[][] }> {
  const outcome = await readInWorker({ file, options }).catch(
    (error): ReadOutcome => ({ columnNames: [], fault: { message: messageOf(error), settlements: [] } }),
  );
  if ("fault" in outcome) return { source: { file, options, ...outcome } };
  const { numbers, ...read } = outcome;
  const points = Array.from({ length: numbers.length / 2 }, (_, at) => [
    numbers[2 * at],
    numbers[2 * at + 1],
  ]);
  const source = { file, options, ...read };
  sources.set(fingerprint({ points }), source);
  return { source, points };
}
