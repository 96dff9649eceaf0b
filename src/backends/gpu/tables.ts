import { UNDEFINED_INPUT } from "../../formula/wgsl.ts";
import { bdfFormula } from "../../numerics/bdf.ts";
import { vectors } from "../../numerics/system.ts";
import { Tridiagonal } from "../../numerics/tridiagonal.ts";
import type { Plan } from "../../parareal/sweeper.ts";
import { splitInto } from "./arithmetic.ts";

/** The mesh as the kernels read it: see `Site` in job.wgsl. */
export interface MeshTable {
  values: Float32Array<ArrayBuffer>;
  /** The power of two by which each column in x is divided. */
  magnitudes: number[];
  /** The step, times BDF's denominator. */
  dt: number;
  /** Takes a row's K or flux from the host's units to the kernel's. */
  rowFactor: number;
  /** About the share of a correction that an f32 solve gets wrong. */
  contraction: number;
}

/** Some steps of some windows, which a kernel takes on together. Steps count from a window's first BDF step. */
export interface Batch {
  firstWindow: number;
  /** Padded to whole tiles. */
  width: number;
  firstStep: number;
  steps: number;
}

/** What depends on t, for each step of a batch: see `times` in job.wgsl. */
export interface TimeTable {
  values: Float32Array<ArrayBuffer>;
  /** [window][column]: the power of two by which a column is divided. NaN for an end that is not finite. */
  magnitudes: Float64Array;
  columns: number;
}

/** The least power of two that is not below `size`, within float64's normal range; 0 for 0. */
export function powerAbove(size: number): number {
  return size === 0 ? 0 : 2 ** Math.max(-1000, Math.min(Math.ceil(Math.log2(size)), 1000));
}

/** How many of a window's steps fall in the batch. */
export function stepsInBatch({ windows }: Plan, batch: Batch, window: number): number {
  const steps = windows.length(window) - windows.startingSteps(window) - batch.firstStep;
  return Math.max(0, Math.min(steps, batch.steps));
}

export function tabulateMesh({ model, windows }: Plan): MeshTable {
  const { system, terms, timeStep } = model;
  const { nodes, lower, upper, ends } = system;
  const { weights, denominator } = bdfFormula(windows.order);
  const dt = denominator * timeStep;
  // The kernels' M has 4 on its diagonal under either scheme, since that product is exact.
  const rescaling = 4 / (6 - 2 * system.massCoupling);
  const rowFactor = rescaling * dt;
  const stride = 4 * (2 + Math.ceil(terms.space.length / 2));
  // One site more than there are nodes: the empty one pads a scan's last run.
  const values = new Float32Array((nodes + 1) * stride);

  let stiffness = 0;
  for (let i = 1; i < nodes; i++) {
    // Conductance and drift apart: rounded to f32, the two off-diagonals would lose their difference.
    splitInto(values, i * stride, i * stride + 1, (rowFactor * (lower[i] + upper[i - 1])) / 2);
    splitInto(values, i * stride + 2, i * stride + 3, (rowFactor * (lower[i] - upper[i - 1])) / 2);
    stiffness = Math.max(
      stiffness,
      (dt * Math.max(Math.abs(lower[i]), Math.abs(upper[i - 1]))) / (6 * weights[0]),
    );
  }

  if (terms.fixedSlope) {
    const matrix = new Tridiagonal(system, weights[0]);
    const [slopes, zero] = vectors(system, 2);
    system.forcing.slopes(zero, 0, slopes);
    matrix.factor(dt, [slopes]);
    for (let i = 0; i < nodes; i++) {
      values[i * stride + 4] = matrix.inversePivot[i] / rescaling;
      values[i * stride + 5] = matrix.forward[i];
      values[i * stride + 6] = matrix.backward[i];
    }
    for (const { node, dirichlet } of ends) if (dirichlet) values[node * stride + 4] = 1;
  }

  const magnitudes = terms.space.map((column, index) =>
    storeColumn(column, values, 8 + 2 * index, 1, stride),
  );
  return { values, magnitudes, dt, rowFactor, contraction: 2 ** -23 * (1 + Math.sqrt(stiffness)) };
}

export function tabulateTimes(plan: Plan, batch: Batch): TimeTable {
  const { model, windows } = plan;
  const { terms, system, timeStep, endsVary } = model;
  const sources = [...terms.time, ...(endsVary ? system.ends.map((end) => end.value) : [])];
  const { width, firstWindow } = batch;
  const stride = 2 * sources.length * width;
  const values = new Float32Array(batch.steps * stride);
  const magnitudes = new Float64Array(width * sources.length);
  const samples = new Float64Array(batch.steps);
  for (let place = 0; place < Math.min(width, windows.count - firstWindow); place++) {
    const window = firstWindow + place;
    const before = windows.edge(window) + windows.startingSteps(window) + batch.firstStep;
    const column = samples.subarray(0, stepsInBatch(plan, batch, window));
    sources.forEach((source, index) => {
      for (let step = 0; step < column.length; step++) column[step] = source((before + step + 1) * timeStep);
      const magnitude = storeColumn(column, values, 2 * index * width + place, width, stride);
      const isBrokenEnd = index >= terms.time.length && !column.every(Number.isFinite);
      magnitudes[place * sources.length + index] = isBrokenEnd ? Number.NaN : magnitude;
    });
  }
  return { values, magnitudes, columns: sources.length };
}

/** Stores a column as pairs of size 1 at most, and returns the power of two by which it was divided. */
function storeColumn(
  column: Float64Array,
  target: Float32Array,
  start: number,
  toLow: number,
  stride: number,
): number {
  let largest = 0;
  for (let i = 0; i < column.length; i++) {
    if (Number.isFinite(column[i])) largest = Math.max(largest, Math.abs(column[i]));
  }
  const magnitude = powerAbove(largest);
  const factor = 1 / (magnitude || 1);
  for (let i = 0, at = start; i < column.length; i++, at += stride) {
    if (Number.isFinite(column[i])) splitInto(target, at, at + toLow, factor * column[i]);
    else target[at] = UNDEFINED_INPUT;
  }
  return magnitude;
}
