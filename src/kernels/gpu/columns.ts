// Workers run this too, so it imports no shader.
import { UNDEFINED_INPUT } from "../../codegen/wgsl/scales.ts";

/** The least power of two that is not below `size`, within float64's normal range; 0 for 0. */
export function powerAbove(size: number): number {
  return size === 0 ? 0 : 2 ** Math.max(-1000, Math.min(Math.ceil(Math.log2(size)), 1000));
}

/** Stores a column as pairs of size 1 at most, and returns the power of two by which it was divided. */
export function storeColumn(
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
    const value = Number.isFinite(column[i]) ? factor * column[i] : UNDEFINED_INPUT;
    target[at] = value;
    target[at + toLow] = value - target[at];
  }
  return magnitude;
}
