// Down a level: carries each chunk's right-hand side to its first and last rows.
//
// Expects: two-float.wgsl, chunks.wgsl, sweep.wgsl, values.wgsl, THREADS.

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  let chunk = openChunk(id.x, group.x);
  if (chunk.system >= level.systems) {
    return;
  }
  let peak = peakOf(chunk);
  var first = rightHandSide(chunk, 0u, peak);
  var current = rightHandSide(chunk, 1u, peak);
  for (var row = 1u; row + 1u < chunk.length; row++) {
    first = subtract(first, timesFactor(chunk, row, TO_FIRST, current));
    current = subtract(rightHandSide(chunk, row + 1u, peak), timesFactor(chunk, row, TO_NEXT, current));
  }
  nextValues[2u * id.x] = first;
  nextValues[2u * id.x + 1u] = current;
}
