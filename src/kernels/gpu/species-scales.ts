import { type Magnitudes, type SizeEstimate, sizeEstimator } from "../../codegen/wgsl/scales.ts";
import { type Expression, unknown } from "../../formula/tree.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import { powerAbove } from "./columns.ts";
import type { WindowStart } from "./kernel.ts";

/**
 * How far below 1 a species' starting values may be put, to leave them room to grow: at first, and after a
 * failure. A product of several such species must still keep its low half within f32's range.
 */
const ROOM = { first: 2 ** 10, afterFailure: 2 ** 16 };
/** For a species that is zero and that nothing seems to feed. Should it grow after all, it overflows and is tried again. */
const IDLE_SCALE = 2 ** -300;

/** Rough sizes for one species: of its Dirichlet values, and of what its terms change in a step. */
export type SizeEstimates = Record<"held" | "change", SizeEstimate>;

export interface WeightedTerm {
  value: Expression;
  /** Takes the value to a rate of change. Null for a Dirichlet value. */
  weight: number | null;
}

/** The powers of two by which a mesh's columns are divided, and a gradient's unit over that of its species. */
interface MeshUnits {
  magnitudes: number[];
  gradientUnit?: number;
}

export function estimatesOf(
  terms: WeightedTerm[],
  timeStep: number,
  capacity: SizeEstimate = () => 1,
): SizeEstimates {
  const sizes = terms.map(({ value }) => sizeEstimator(value));
  const largest = (magnitudes: Magnitudes, weightOf: (term: WeightedTerm) => number): number =>
    Math.max(...terms.map((term, index) => weightOf(term) * sizes[index](magnitudes)));
  return {
    held: (magnitudes) => largest(magnitudes, ({ weight }) => Number(weight === null)),
    change: (magnitudes) =>
      (timeStep / capacity(magnitudes)) * largest(magnitudes, ({ weight }) => weight ?? 0),
  };
}

/** Of all that a window's formulas read, if its species have these scales. */
export function magnitudesOf(scales: number[], mesh: MeshUnits, { timeMagnitudes }: WindowStart): Magnitudes {
  const magnitudes: Magnitudes = { space: mesh.magnitudes, time: timeMagnitudes };
  for (const [species, scale] of scales.entries()) {
    magnitudes[unknown(species)] = scale;
    magnitudes[unknown(species, true)] = scale * (mesh.gradientUnit ?? 0);
  }
  return magnitudes;
}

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

/** For each species, the power of two by which a kernel divides its values in a window. Null if they are not finite. */
export function chooseScales(
  estimates: SizeEstimates[],
  stateSizes: number[],
  mesh: MeshUnits,
  start: WindowStart,
): number[] | null {
  const given = magnitudesOf([], mesh, start);
  const sizes = estimates.map(({ held }, species) => Math.max(stateSizes[species], held(given)));
  if (!sizes.every(Number.isFinite)) return null;

  const known = magnitudesOf(sizes.map(powerAbove), mesh, start);
  let scales = sizes.map((size, species) => {
    const change = estimates[species].change(known);
    // The change is only a guess, so at first it may not push known values out of sight.
    if (start.needsRoom) return powerAbove(Math.max(change, ROOM.afterFailure * size));
    return powerAbove(Math.max(size, Math.min(change, ROOM.first * size || change)));
  });
  // A species that starts at zero may be fed by another that does.
  for (let round = 1; round < scales.length && scales.includes(0); round++) {
    const fed = magnitudesOf(scales, mesh, start);
    scales = scales.map((scale, species) => scale || powerAbove(estimates[species].change(fed)));
  }
  const fallback = start.needsRoom ? Math.max(...scales) || 1 : IDLE_SCALE;
  return scales.map((scale) => scale || fallback);
}
