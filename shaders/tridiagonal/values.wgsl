// The right-hand sides, which a solve replaces with the solutions. A thread reaches them through
// access-tiled.wgsl or access-direct.wgsl: beginAccess, then valueAt and setValue, then endAccess.
//
// Expects: exact.wgsl, chunks.wgsl, Stored, beginAccess.

@group(0) @binding(1) var<storage, read_write> values: array<Stored>;
@group(0) @binding(2) var<storage> rowExponents: array<i32>;

// A system's peak is the largest exponent of its row-scaled right-hand side. This offset makes it
// positive, so that atomicMax can start from a cleared buffer.
const PEAK_OFFSET = 4096;

// The thread's chunk. Its system is past the last if the thread has no work.
fn openChunk(id: u32, group: u32) -> Chunk {
  opaqueZero = level.zero;
  beginAccess(id, group);
  return chunkAt(id);
}
