import type { Magnitudes } from "../../codegen/wgsl/scales.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import { powerAbove } from "./columns.ts";

/**
 * How far below 1 a species' starting values may be put, to leave them room to grow: at first, and after a
 * failure. A product of several such species must still keep its low half within f32's range.
 */
const ROOM = { first: 2 ** 10, afterFailure: 2 ** 16 };
/** For a species that is zero and that nothing seems to feed. Should it grow after all, it overflows and is tried again. */
const IDLE_SCALE = 2 ** -300;

/** Rough sizes for one species: of its Dirichlet values, and of what its terms change in a step. */
export type SizeEstimates = Record<"held" | "change", (magnitudes: Magnitudes) => number>;

/** Each species' largest magnitude in a window's `order` levels. */
export function speciesSizes(levels: Float64Array, count: number, order: number): number[] {
  const nodes = levels.length / (order * count);
  return Array.from({ length: count }, (_, species) => {
    let size = 0;
    for (let at = species * nodes; at < levels.length; at += count * nodes)
      size = Math.max(size, maxNorm(levels.subarray(at, at + nodes)));
    return size;
  });
}

/**
 * For each species, the power of two by which a kernel divides its values in one window. Null if the window's states
 * are not finite. `magnitudesOf` adds what else the window's formulas read to some scales.
 */
export function chooseScales(
  estimates: SizeEstimates[],
  stateSizes: number[],
  magnitudesOf: (scales: number[]) => Magnitudes,
  needsRoom: boolean,
): number[] | null {
  const given = magnitudesOf([]);
  const sizes = estimates.map(({ held }, species) => Math.max(stateSizes[species], held(given)));
  if (!sizes.every(Number.isFinite)) return null;

  const known = magnitudesOf(sizes.map(powerAbove));
  let scales = sizes.map((size, species) => {
    const change = estimates[species].change(known);
    // The change is only a guess, so at first it may not push known values out of sight.
    if (needsRoom) return powerAbove(Math.max(change, ROOM.afterFailure * size));
    return powerAbove(Math.max(size, Math.min(change, ROOM.first * size || change)));
  });
  // A species that starts at zero may be fed by another that does.
  for (let round = 1; round < scales.length && scales.includes(0); round++) {
    const fed = magnitudesOf(scales);
    scales = scales.map((scale, species) => scale || powerAbove(estimates[species].change(fed)));
  }
  const fallback = needsRoom ? Math.max(...scales) || 1 : IDLE_SCALE;
  return scales.map((scale) => scale || fallback);
}
