// Up a level: with a chunk's first and last unknowns solved, finds the inner ones, in place. The forward
// sweep is repeated, which moves fewer bytes than keeping it would.
//
// Expects: two-float.wgsl, chunks.wgsl, exponents.wgsl, sweep.wgsl, values.wgsl, encode, endAccess,
//   exponentOf, setValue, OVERFLOW, RUN, THREADS.

@group(0) @binding(6) var<storage, read_write> systemStatus: array<atomic<u32>>;

fn storeUnknown(chunk: Chunk, row: u32, value: Real, peak: i32) {
  let stored = encode(value, peak);
  setValue(chunk.start + row, stored);
  if (!isFinite(exponentOf(stored))) {
    atomicMax(&systemStatus[level.firstSystem + chunk.system], OVERFLOW);
  }
}

fn substitute(chunk: Chunk, id: u32) {
  let peak = peakOf(chunk);
  let kept = keptRows();
  let end = chunk.length - kept;

  // Loops of a fixed length let a compiler hold this array in registers.
  var swept: array<Real, RUN>;
  var carried = Real();
  for (var row = 0u; row < RUN; row++) {
    if (row >= kept && row < end) {
      let current = subtract(rightHandSide(chunk, row, peak), carried);
      carried = timesFactor(chunk, row, TO_NEXT, current);
      swept[row] = timesFactor(chunk, row, INVERSE_PIVOT, current);
    }
  }

  var first = Real();
  var next = Real();
  if (kept == 1u) {
    first = nextValues[2u * id];
    next = nextValues[2u * id + 1u];
    storeUnknown(chunk, 0u, first, peak);
    storeUnknown(chunk, end, next, peak);
  }
  for (var done = 0u; done < RUN; done++) {
    let row = RUN - 1u - done;
    if (row >= kept && row < end) {
      let known = add(timesFactor(chunk, row, ON_FIRST, first), timesFactor(chunk, row, ON_NEXT, next));
      next = subtract(swept[row], known);
      storeUnknown(chunk, row, next, peak);
    }
  }
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  let chunk = openChunk(id.x, group.x);
  if (chunk.system < level.systems) {
    substitute(chunk, id.x);
  }
  endAccess(id.x);
}
