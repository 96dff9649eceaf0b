// The first pass of a solve. It finds each system's peak, by which the later passes scale the system into
// the middle of f32's range, and starts its status from its matrix's.
//
// Expects: chunks.wgsl, exponents.wgsl, values.wgsl, exponentOf, rowExponents, valueAt, NON_FINITE, OK,
//   THREADS.

@group(0) @binding(3) var<storage, read_write> peaks: array<atomic<i32>>;
@group(0) @binding(4) var<storage> matrixStatus: array<u32>;
@group(0) @binding(5) var<storage, read_write> systemStatus: array<atomic<u32>>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  let chunk = openChunk(id.x, group.x);
  if (chunk.system >= level.systems) {
    return;
  }
  var peak = ZERO_EXPONENT;
  for (var row = 0u; row < chunk.length; row++) {
    peak = max(peak, exponentOf(valueAt(chunk.start + row)) - rowExponents[interleaved(chunk, row)]);
  }
  let system = level.firstSystem + chunk.system;
  var status = matrixStatus[level.firstMatrix + chunk.system % level.matrices];
  if (isFinite(peak)) {
    atomicMax(&peaks[system], peak + PEAK_OFFSET);
  } else {
    status = NON_FINITE;
  }
  if (status != OK) {
    atomicMax(&systemStatus[system], status);
  }
}
