// For hardware. A workgroup's chunks lie end to end in `values`. Its threads move that stretch together,
// neighbours on neighbouring words, and each then works on its own chunk in workgroup memory.
// One barrier to read, and one more to write.
//
// Expects: chunks.wgsl, values.wgsl, Stored, RUN, THREADS.

// One spare value in 32 spreads the chunks' starts over the memory banks.
var<workgroup> tile: array<Stored, THREADS * RUN + THREADS * RUN / 32u>;
var<private> tileStart: u32;
var<private> tileEnd: u32;

fn inTile(at: u32) -> u32 {
  let offset = at - tileStart;
  return offset + offset / 32u;
}

fn beginAccess(id: u32, group: u32) {
  tileStart = chunkAt(group * THREADS).start;
  tileEnd = chunkAt(min((group + 1u) * THREADS, level.systems * level.chunks)).start;
  for (var at = tileStart + id % THREADS; at < tileEnd; at += THREADS) {
    tile[inTile(at)] = values[at];
  }
  workgroupBarrier();
}

fn valueAt(at: u32) -> Stored {
  return tile[inTile(at)];
}

fn setValue(at: u32, value: Stored) {
  tile[inTile(at)] = value;
}

fn endAccess(id: u32) {
  workgroupBarrier();
  for (var at = tileStart + id % THREADS; at < tileEnd; at += THREADS) {
    values[at] = tile[inTile(at)];
  }
}
