/** One vector. With more, a reaction's values no longer fit in the registers. */
export const LANES = 2;
/** The lines that are solved side by side: enough that none waits for its own recurrence. */
export const LINES_AT_ONCE = 8;

/** Fields a multiple of 4 KB apart would compete for the same cache sets. */
const CACHE_WAY = 512;
const STAGGER = 200;

/** Where a kernel keeps one species' values. Rows and columns are padded to whole batches of lines. */
export interface FieldLayout {
  width: number;
  height: number;
  /** From one row to the next. A row has room for a neighbour beyond either end. */
  pitch: number;
  /** The place of the first node. */
  origin: number;
  length: number;
}

export function fieldLayout([{ nodes: width }, { nodes: height }]: { nodes: number }[]): FieldLayout {
  // An odd number of batches spreads a column over all the cache's sets.
  const pitch = LINES_AT_ONCE * (batchesOf(width + 2) | 1);
  const used = LINES_AT_ONCE * (2 + pitch * batchesOf(height));
  return {
    width,
    height,
    pitch,
    origin: LINES_AT_ONCE,
    length: CACHE_WAY * Math.ceil(used / CACHE_WAY) + STAGGER,
  };
}

export function batchesOf(lines: number): number {
  return Math.ceil(lines / LINES_AT_ONCE);
}
