// Values stored as float64, low word first: a Float64Array travels as it is, with its whole range.
//
// Expects: exact.wgsl, two-float.wgsl, exponents.wgsl.

alias Stored = vec2u;

// An f32 fills the leading 24 bits of the significand, and leaves a tail of 29.
const TAIL = 1u << 29u;

fn fieldOf(value: Stored) -> i32 {
  return i32((value.y >> 20u) & 0x7ffu);
}

// The exponent of the significand's last bit.
fn unitOf(value: Stored) -> i32 {
  return max(fieldOf(value), 1) - 1075;
}

// The signed significand, as the bits of a pair. Each of its three pieces is exact in f32.
fn significandOf(value: Stored) -> vec2u {
  let top = (value.y & 0xfffffu) | select(0u, 0x100000u, fieldOf(value) > 0);
  let leading = exactSum(f32(top) * 0x1p32f, f32(value.x & 0xffff0000u));
  return bitcast<vec2u>(vec2f(leading.hi, leading.lo + f32(value.x & 0xffffu))) ^ vec2u(value.y & SIGN);
}

fn exponentOf(value: Stored) -> i32 {
  return select(pairExponent(significandOf(value)) + unitOf(value), INFINITE_EXPONENT, fieldOf(value) == 0x7ff);
}

fn decode(value: Stored, shift: i32) -> Real {
  return shiftedSum(significandOf(value), unitOf(value) + shift);
}

fn encode(value: Real, shift: i32) -> Stored {
  let pair = exactSum(high(value), low(value));
  let bits = bitcast<u32>(pair.hi);
  let sign = bits & SIGN;
  let parts = partsOf(bits);
  // The low part may be of either sign, so the tail borrows from the head.
  let lowPart = shifted(bitcast<u32>(pair.lo) ^ sign, 52 - parts.exponent);
  let borrowed = u32(i32(TAIL) + i32(lowPart));
  let head = parts.significand - 1u + borrowed / TAIL;
  var words = Stored((head * TAIL) | (borrowed % TAIL), head >> 3u);
  var field = parts.exponent + shift + 1023;
  if (head < 0x800000u) {
    words = Stored(words.x << 1u, (words.y << 1u) | (words.x >> 31u));
    field -= 1;
  }
  if (field <= 0 || field >= 0x7ff) {
    return Stored(0u, sign | select(0u, 0x7ff00000u, field > 0));
  }
  return Stored(words.x, sign | ((u32(field - 1) << 20u) + words.y));
}
