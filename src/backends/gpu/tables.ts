import { UNDEFINED_INPUT } from "../../formula/wgsl.ts";
import { splitInto } from "../../gpu/arithmetic.ts";
import { bdfFormula } from "../../numerics/bdf.ts";
import { vectors } from "../../numerics/vectors.ts";
import type { System } from "../../space/line/system.ts";
import { Tridiagonal } from "../../space/line/tridiagonal.ts";
import type { ScalarPlan } from "../scalar-plan.ts";

/** The mesh as the kernels read it: see `Site` in job.wgsl. */
export interface MeshTable {
  values: Float32Array<ArrayBuffer>;
  /** The power of two by which each column in x is divided. */
  magnitudes: number[];
  /** The step, times BDF's denominator. */
  dt: number;
  /** Takes a row's K or flux from the host's units to the kernel's. */
  rowFactor: number;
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
export function stepsInBatch({ windows }: ScalarPlan, batch: Batch, window: number): number {
  const steps = windows.length(window) - windows.startingSteps(window) - batch.firstStep;
  return Math.max(0, Math.min(steps, batch.steps));
}

export function tabulateMesh({ space, windows }: ScalarPlan): MeshTable {
  const { system, terms } = space;
  const { nodes } = system;
  const { weights, denominator } = bdfFormula(windows.order);
  const dt = denominator * windows.timeStep;
  // The kernels' M has 4 on its diagonal under either scheme, since that product is exact.
  const rescaling = 4 / (6 - 2 * system.massCoupling);
  const rowFactor = rescaling * dt;
  const stride = 4 * (2 + Math.ceil(terms.space.length / 2));
  // The mesh, an empty site that pads a scan's last run, and the mesh mirrored.
  const values = new Float32Array((2 * nodes + 1) * stride);
  const [slopes, zero] = vectors(system.nodes, 2);
  if (terms.fixedSlope) system.forcing.slopes(zero, 0, slopes);

  const views = [system, mirror(system)];
  const matrices = views.map((view, side) => {
    const matrix = new Tridiagonal(view, weights[0]);
    matrix.factor(dt, [side === 0 ? slopes : slopes.toReversed()]);
    return matrix;
  });
  let magnitudes: number[] = [];
  views.forEach(({ lower, upper, ends }, side) => {
    const sites = values.subarray(side * (nodes + 1) * stride);
    const { inversePivot, forward, backward } = matrices[side];
    for (let i = 0, at = 0; i < nodes; i++, at += stride) {
      // Conductance and drift apart: rounded to f32, the two off-diagonals would lose their difference.
      const opposite = i > 0 ? upper[i - 1] : 0;
      splitInto(sites, at, at + 4, (rowFactor * (lower[i] + opposite)) / 2);
      splitInto(sites, at + 5, at + 6, (rowFactor * (lower[i] - opposite)) / 2);
      sites[at + 1] = inversePivot[i] / rescaling;
      sites[at + 2] = forward[i];
      sites[at + 3] = matrices[1 - side].backward[nodes - 1 - i];
      sites[at + 7] = backward[i];
    }
    for (const { node, dirichlet } of ends) if (dirichlet) sites[node * stride + 1] = 1;
    magnitudes = terms.space.map((column, index) =>
      storeColumn(side === 0 ? column : column.toReversed(), sites, 8 + 2 * index, 1, stride),
    );
  });
  return { values, magnitudes, dt, rowFactor };
}

/** The same equations, with the nodes numbered from the right. */
function mirror(system: System): System {
  const [left, right] = system.ends;
  return {
    ...system,
    lower: system.upper.toReversed(),
    upper: system.lower.toReversed(),
    ends: [
      { ...right, node: left.node },
      { ...left, node: right.node },
    ],
  };
}

export function tabulateTimes(plan: ScalarPlan, batch: Batch): TimeTable {
  const { space, windows } = plan;
  const { terms, system, endsVary } = space;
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
      for (let step = 0; step < column.length; step++) column[step] = source(windows.time(before + step + 1));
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
