// How the kernels on a line and on a plane compare the sizes of values and corrections.
//
// Expects: two-float.wgsl, Bits, Lanes.

// States come in with a size near 1. These bounds leave room in an f32 for their products with K.
const LARGEST = 0x1p60f;
const SMALLEST = 0x1p-70f;
// A prediction that misses by less, relative to the solution, is harmless even if the one before it did better.
const HARMLESS_MISS = 1e-4;
// A correction this small beside u is within the reach of a slope, and far above the rounding of u.
const SMALL_BESIDE_U = select(1e-2, 1e-6, TWO_FLOAT);

// Integers in the order of the magnitudes. WGSL says nothing of NaN and infinity, but their bits lie above all others.
fn magnitudeBits(value: Lanes) -> Bits {
  return bitcast<Bits>(value) & Bits(0x7fffffffu);
}
