// Two-float sums and products whose low halves vanish if the compiler reassociates.
// Each case comes in as the four vectors a.hi, a.lo, b.hi, b.lo and leaves as two results.
//
// Expects: exact.wgsl, two-float.wgsl, Lanes.

@group(0) @binding(0) var<uniform> zero: u32;
@group(0) @binding(1) var<storage, read_write> cases: array<array<Lanes, 4>>;

@compute @workgroup_size(16)
fn main(@builtin(global_invocation_id) id: vec3u) {
  opaqueZero = zero;
  let given = cases[id.x];
  let a = real(given[0], given[1]);
  let b = real(given[2], given[3]);
  var sum = a;
  for (var term = 0u; term < 3u; term++) {
    sum = addFloat(add(sum, b), given[2]);
  }
  let product = subtract(multiply(a, b), multiplyFloat(b, 0.25 * given[0]));
  cases[id.x] = array(high(sum), low(sum), high(product), low(product));
}
