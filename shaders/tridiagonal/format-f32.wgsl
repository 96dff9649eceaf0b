// Values stored as f32.
//
// Expects: two-float.wgsl, exponents.wgsl.

alias Stored = u32;

fn exponentOf(value: Stored) -> i32 {
  return partsOf(value).exponent;
}

fn decode(value: Stored, shift: i32) -> Real {
  return widen(shifted(value, shift));
}

fn encode(value: Real, shift: i32) -> Stored {
  return shiftBits(bitcast<u32>(high(value)), shift);
}
