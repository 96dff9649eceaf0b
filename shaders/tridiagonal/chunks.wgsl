// The partition method. A system is cut into chunks of at most RUN rows, one thread each. The thread
// eliminates its chunk's inner rows, and the first and last rows of all chunks form a tridiagonal system
// about an eighth the size: the next level. A system of one chunk is eliminated whole (Thomas's algorithm).
//
// This is Gaussian elimination with rows and columns in another order. The order keeps diagonal dominance
// and positive definiteness, and with them stability. The host defines RUN, THREADS and the statuses.
//
// Expects: FACTORS_PER_ROW.

struct Level {
  size: u32,
  // A system's.
  chunks: u32,
  // This dispatch's share of the batch.
  systems: u32,
  matrices: u32,
  firstSystem: u32,
  firstMatrix: u32,
  // Values between the binding's aligned start and the first system.
  skip: u32,
  // Level 0 holds the caller's data, which is scaled on its way in and out.
  depth: u32,
  zero: u32,
}

@group(0) @binding(0) var<uniform> level: Level;

struct Chunk {
  system: u32,
  firstRow: u32,
  length: u32,
  // Of its first value.
  start: u32,
  // Factors are interleaved, a column to a chunk, so that neighbouring threads touch neighbouring words.
  column: u32,
}

// What eliminating a row leaves: its multipliers for the next row and for the chunk's first, and the row
// itself, divided by its pivot.
const TO_NEXT = 0u;
const TO_FIRST = 1u;
const INVERSE_PIVOT = 2u;
const ON_FIRST = 3u;
const ON_NEXT = 4u;

// Lengths differ by at most one, so no chunk is too short to have a first and a last row.
fn chunkAt(id: u32) -> Chunk {
  let system = id / level.chunks;
  let place = id % level.chunks;
  let shortest = level.size / level.chunks;
  let longer = level.size % level.chunks;
  let firstRow = place * shortest + min(place, longer);
  let start = level.skip + system * level.size + firstRow;
  return Chunk(system, firstRow, shortest + u32(place < longer), start, id % (level.chunks * level.matrices));
}

// How many rows at each end of a chunk pass to the next level.
fn keptRows() -> u32 {
  return u32(level.chunks > 1u);
}

fn interleaved(chunk: Chunk, row: u32) -> u32 {
  return row * level.chunks * level.matrices + chunk.column;
}

fn factorIndex(chunk: Chunk, row: u32, kind: u32) -> u32 {
  return interleaved(chunk, row * FACTORS_PER_ROW + kind);
}
