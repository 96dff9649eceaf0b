// What the passes down and up the levels both read.
//
// Expects: two-float.wgsl, chunks.wgsl, values.wgsl, decode, rowExponents, valueAt.

@group(0) @binding(3) var<storage> peaks: array<i32>;
@group(0) @binding(4) var<storage> factors: array<Real>;
@group(0) @binding(5) var<storage, read_write> nextValues: array<Real>;

// The exponent by which the system's solution is scaled down while it is computed.
fn peakOf(chunk: Chunk) -> i32 {
  return select(0, peaks[level.firstSystem + chunk.system] - PEAK_OFFSET, level.depth == 0u);
}

fn rightHandSide(chunk: Chunk, row: u32, peak: i32) -> Real {
  var shift = -peak;
  if (level.depth == 0u) {
    shift -= rowExponents[interleaved(chunk, row)];
  }
  return decode(valueAt(chunk.start + row), shift);
}

fn timesFactor(chunk: Chunk, row: u32, kind: u32, value: Real) -> Real {
  return multiply(factors[factorIndex(chunk, row, kind)], value);
}
