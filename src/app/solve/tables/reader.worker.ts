import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../problem/limits.ts";
import {
  DataError,
  readColumnNames,
  readWithDoubts,
  type TableData,
} from "../../../problem/tables/reader/index.ts";
import type { ReadOptions } from "../../../problem/tables/schema.ts";
import { serveTask } from "../../ui/task-worker.ts";

export interface ReadOrder {
  file: File;
  options: ReadOptions;
}

export interface Fault {
  message: string;
  settlements: ReadOptions[];
}

/** The points travel as one array of argument, value, argument ..., since a million pairs would take seconds. */
export type ReadOutcome = { columnNames: string[] } & (
  | { data: Omit<TableData, "points">; numbers: Float64Array; doubts: Fault[] }
  | { fault: Fault }
);

serveTask<ReadOrder, never, ReadOutcome>(async ({ file, options }) => {
  // One byte past the limit is enough for the reader to refuse the file.
  const bytes = new Uint8Array(await file.slice(0, LIMITS.dataBytes + 1).arrayBuffer());
  let columnNames: string[] = [];
  try {
    columnNames = readColumnNames(bytes, options);
    const read = readWithDoubts(bytes, options);
    const { points, ...data } = read.data;
    const doubts = read.doubts.map(({ fault, settlements }) => ({ message: fault, settlements }));
    const numbers = new Float64Array(2 * points.length);
    for (const [at, point] of points.entries()) numbers.set(point, 2 * at);
    return { columnNames, data, numbers, doubts };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { fault = error.message, settlements = [] } = error instanceof DataError ? error : {};
    return { columnNames, fault: { message: fault, settlements } };
  }
});
