import type { PlaneMesh } from "../mesh.ts";

/** One vector. With more, a reaction's values no longer fit in the registers. */
export const LANES = 2;
/** The lines that are solved side by side: enough that none waits for its own recurrence. */
export const LINES_AT_ONCE = 8;

/** Fields a multiple of 4 KB apart would compete for the same cache sets. */
const CACHE_WAY = 512;
const STAGGER = 200;

/** Where a kernel keeps one species' values. Rows and columns are padded to whole batches of lines. */
export class FieldLayout {
  readonly width: number;
  readonly height: number;
  /** From one row to the next. A periodic row has room for a copy of its far end on either side. */
  readonly pitch: number;
  /** The place of the first node. */
  readonly origin: number = LINES_AT_ONCE;
  readonly length: number;

  constructor({ axes: [x, y] }: PlaneMesh) {
    this.width = x.nodes;
    this.height = y.nodes;
    // An odd number of batches spreads a column over all the cache's sets.
    this.pitch = LINES_AT_ONCE * (batchesOf(x.nodes + (x.periodic ? 2 : 0)) | 1);
    const used = 2 * this.origin + this.pitch * LINES_AT_ONCE * batchesOf(y.nodes);
    this.length = CACHE_WAY * Math.ceil(used / CACHE_WAY) + STAGGER;
  }

  placeOf(i: number, j: number): number {
    return this.origin + j * this.pitch + i;
  }

  /** Copies one species' values into `field`, and returns that. */
  pad(values: Float64Array, field: Float64Array): Float64Array {
    const { width } = this;
    for (let j = 0; j < this.height; j++)
      field.set(values.subarray(j * width, (j + 1) * width), this.placeOf(0, j));
    return field;
  }

  unpad(field: Float64Array, values: Float64Array): void {
    const { width } = this;
    for (let j = 0; j < this.height; j++)
      values.set(field.subarray(this.placeOf(0, j), this.placeOf(width, j)), j * width);
  }
}

export function batchesOf(lines: number): number {
  return Math.ceil(lines / LINES_AT_ONCE);
}
