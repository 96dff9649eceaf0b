import { type Expression, tablesIn } from "../../formula/tree.ts";
import type { Yielder } from "../../yielder.ts";
import { runJobs } from "../cpu/threads/pool.ts";
import type { Batch } from "./batches.ts";
import { mostSteps } from "./groups.ts";
import { type TimeColumns, type TimeColumnsJob, tabulateTimeColumns } from "./time-columns.ts";

/** About a millisecond's work. A table of no more values is not worth a message to a worker. */
const SMALLEST_JOB = 2 ** 14;
/** Each job costs the calling thread a message and an upload. This many keep a desktop's cores busy. */
const MOST_JOBS = 16;
/** Starting the workers takes longer than sampling this many values. */
const SMALLEST_SHARED_TABLE = 4 * SMALLEST_JOB;

/** A pair of f32 values. */
export const TIME_VALUE_BYTES = 8;

/**
 * What depends on t alone, at every step of a batch: see time-table.wgsl. Workers start to sample it
 * at once, while the calling thread goes on with other work.
 */
export class TimeTable {
  readonly key: string;
  /** [window of the batch][column], as in `TimeColumns`. They are filled in by `take`. */
  readonly magnitudes: Float64Array;
  readonly isUndefined: Uint8Array;
  readonly bytes: number;
  private readonly jobs: TimeColumnsJob[] = [];
  private parts: Promise<(TimeColumns | null)[]> | null = null;
  private readonly stop = new AbortController();

  constructor(
    formulas: Expression[],
    { key, jobs: windows }: Pick<Batch, "key" | "jobs">,
    threadLimit?: number,
  ) {
    const [count, length] = [windows.length, mostSteps(windows)];
    const valuesPerWindow = formulas.length * length;
    this.key = key;
    this.magnitudes = new Float64Array(count * formulas.length);
    this.isUndefined = new Uint8Array(count * formulas.length);
    this.bytes = TIME_VALUE_BYTES * count * valuesPerWindow;

    const perJob = Math.ceil(Math.max(SMALLEST_JOB / valuesPerWindow, count / MOST_JOBS));
    for (let first = 0; first < count; first += perJob)
      this.jobs.push({ formulas, windows: windows.slice(first, first + perJob), length });
    // Every job would carry its own copy of a measured series, which may cost more than sampling it here.
    const copied = this.jobs.length * tablesIn(formulas).reduce((sum, { values }) => sum + values.length, 0);
    if (count * valuesPerWindow >= SMALLEST_SHARED_TABLE + copied && threadLimit !== 1)
      this.parts = runJobs("tabulateTimeColumns", this.jobs, this.stop.signal, threadLimit);
  }

  /** The table's parts in order. The calling thread samples those that no worker did. It keeps none of them. */
  async take(yielder: Yielder): Promise<Float32Array<ArrayBuffer>[]> {
    const parts = this.parts ? await yielder.waitFor(yielder.race(this.parts)) : [];
    this.parts = null;
    const values = [];
    let column = 0;
    for (const [index, job] of this.jobs.entries()) {
      if (!parts[index] && yielder.due()) await yielder.pause();
      const part = parts[index] ?? tabulateTimeColumns(job);
      this.magnitudes.set(part.magnitudes, column);
      this.isUndefined.set(part.isUndefined, column);
      column += part.magnitudes.length;
      values.push(part.values);
    }
    return values;
  }

  /** Lets the workers off what they have not begun. */
  abandon(): void {
    this.stop.abort();
  }
}
