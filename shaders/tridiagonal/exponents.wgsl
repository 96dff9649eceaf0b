// Exponents read and changed as integers, since WGSL promises nothing of infinities, NaN or subnormals.
// On these each format-*.wgsl builds Stored, exponentOf, decode and encode.
//
// Expects: two-float.wgsl.

// Far beyond any real exponent, even after a shift.
const ZERO_EXPONENT = -100000;
const INFINITE_EXPONENT = 100000;
const SIGN = 0x80000000u;

fn isFinite(exponent: i32) -> bool {
  return exponent < INFINITE_EXPONENT / 2;
}

fn isZero(exponent: i32) -> bool {
  return exponent < ZERO_EXPONENT / 2;
}

// An f32's size is significand * 2^(exponent - 23), with the significand's leading bit in place 23.
struct Parts {
  significand: u32,
  exponent: i32,
}

fn partsOf(bits: u32) -> Parts {
  let field = (bits >> 23u) & 0xffu;
  let fraction = bits & 0x7fffffu;
  if (field > 0u) {
    return Parts(fraction | 0x800000u, select(i32(field) - 127, INFINITE_EXPONENT, field == 0xffu));
  }
  let missing = countLeadingZeros(fraction) - 8u;
  return Parts(fraction << missing, select(-126 - i32(missing), ZERO_EXPONENT, fraction == 0u));
}

// The bits of an f32 times 2^shift.
fn shiftBits(bits: u32, shift: i32) -> u32 {
  let parts = partsOf(bits);
  let exponent = parts.exponent + shift;
  let dropped = u32(clamp(-126 - exponent, 0, 25));
  let rounded = (parts.significand + ((1u << dropped) >> 1u)) >> dropped;
  let size = (u32(max(exponent + 126, 0)) << 23u) + rounded;
  return (bits & SIGN) | select(size, 0x7f800000u, exponent > 127);
}

fn shifted(bits: u32, shift: i32) -> f32 {
  return bitcast<f32>(shiftBits(bits, shift));
}

fn pairExponent(pair: vec2u) -> i32 {
  return max(partsOf(pair.x).exponent, partsOf(pair.y).exponent);
}

fn shiftedSum(pair: vec2u, shift: i32) -> Real {
  return addFloat(widen(shifted(pair.x, shift)), shifted(pair.y, shift));
}
