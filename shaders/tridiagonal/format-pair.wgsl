// Values stored as the sum of two f32.
//
// Expects: two-float.wgsl, exponents.wgsl.

alias Stored = vec2u;

fn exponentOf(value: Stored) -> i32 {
  return pairExponent(value);
}

fn decode(value: Stored, shift: i32) -> Real {
  return shiftedSum(value, shift);
}

fn encode(value: Real, shift: i32) -> Stored {
  return Stored(shiftBits(bitcast<u32>(high(value)), shift), shiftBits(bitcast<u32>(low(value)), shift));
}
