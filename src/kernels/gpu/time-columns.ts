import { arrayEvaluator } from "../../formula/evaluate.ts";
import type { Expression } from "../../formula/tree.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import { type Job, timeAfter } from "../../stepping/propagator.ts";
import { storeColumn } from "./columns.ts";

/** Formulas in t, to be sampled at the steps of some windows. It is plain data, for a worker. */
export interface TimeColumnsJob {
  formulas: Expression[];
  windows: Job[];
  /** The steps that each column has room for. */
  length: number;
}

export interface TimeColumns {
  /** [window][formula][step][hi, lo] */
  values: Float32Array<ArrayBuffer>;
  /** [window][formula]: the power of two by which a column is divided. */
  magnitudes: Float64Array;
  /** [window][formula]: 1 if the column has a value that is not finite. */
  isUndefined: Uint8Array;
}

/** Samples in float64, so that the kernels see the very numbers that sequential stepping does. */
export function tabulateTimeColumns({ formulas, windows, length }: TimeColumnsJob): TimeColumns {
  const evaluate = arrayEvaluator(formulas);
  const columns = windows.length * formulas.length;
  const values = new Float32Array(2 * columns * length);
  const magnitudes = new Float64Array(columns);
  const isUndefined = new Uint8Array(columns);
  const t = new Float64Array(length);
  const samples = formulas.map(() => new Float64Array(length));
  let column = 0;
  for (const job of windows) {
    const steps = job.to - job.from;
    for (let step = 0; step < steps; step++) t[step] = timeAfter(job, job.from + 1 + step);
    evaluate({ t }, samples, 0, steps);
    for (const sampled of samples) {
      const used = sampled.subarray(0, steps);
      magnitudes[column] = storeColumn(used, values, 2 * column * length, 1, 2);
      isUndefined[column++] = Number(!Number.isFinite(maxNorm(used)));
    }
  }
  return { values, magnitudes, isUndefined };
}
