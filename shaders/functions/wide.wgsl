// A Real with an exponent of its own, which gives it the range of a float64: 1 / (1 + exp(500)) and
// 1e30 * exp(-80) come out as they do on the host. WGSL has no dependable infinity or NaN, so the
// exponent stands in for one and a mask for the other.
//
// Expects: two-float.wgsl, piecewise.wgsl, real.wgsl, Bits, Ints, Lanes, Mask.

struct Wide {
  // Zero, or of a size in [1, 2).
  mantissa: Real,
  // WIDE_INFINITE for an infinity, and its negative for zero.
  exponent: Ints,
  invalid: Mask,
}

// Far enough out that no finite factor brings a value back into range.
const WIDE_INFINITE = 4096;

// Zero at -127 and below.
fn widePowerOfTwo(exponent: Ints) -> Lanes {
  return bitcast<Lanes>(Bits(max(exponent + 127, Ints())) << Bits(23u));
}

// value * 2^exponent
fn wideFrom(value: Real, exponent: Ints, invalid: Mask) -> Wide {
  let valueExponent = Ints((bitcast<Bits>(high(value)) >> Bits(23u)) & Bits(0xffu)) - 127;
  let total = exponent + valueExponent;
  let zero = (valueExponent == Ints(-127)) | (total < Ints(-1075));
  let bounded = select(total, Ints(WIDE_INFINITE), total > Ints(1023));
  let mantissa = rescale(value, select(widePowerOfTwo(-valueExponent), Lanes(), zero));
  return Wide(mantissa, select(bounded, Ints(-WIDE_INFINITE), zero), invalid);
}

fn wideFromParts(mantissa: Wide, exponent: Wide) -> Wide {
  return wideFrom(mantissa.mantissa, mantissa.exponent + Ints(high(wideToReal(exponent, 11))), mantissa.invalid);
}

// A value beyond 2^most keeps its sign and mantissa, and has its exponent cut to `most`.
fn wideToReal(a: Wide, most: i32) -> Real {
  return rescale(a.mantissa, widePowerOfTwo(min(a.exponent, Ints(most))));
}

fn wideIsZero(a: Wide) -> Mask {
  return a.exponent == Ints(-WIDE_INFINITE);
}

fn wideIsInfinite(a: Wide) -> Mask {
  return a.exponent == Ints(WIDE_INFINITE);
}

fn wideIsNegative(a: Wide) -> Mask {
  return high(a.mantissa) < Lanes();
}

fn wideSelect(no: Wide, yes: Wide, condition: Mask) -> Wide {
  return Wide(
    choose(no.mantissa, yes.mantissa, condition),
    select(no.exponent, yes.exponent, condition),
    select(no.invalid, yes.invalid, condition),
  );
}

fn wideNegate(a: Wide) -> Wide {
  return Wide(negate(a.mantissa), a.exponent, a.invalid);
}

fn wideAdd(a: Wide, b: Wide) -> Wide {
  let exponent = max(a.exponent, b.exponent);
  let first = rescale(a.mantissa, widePowerOfTwo(a.exponent - exponent));
  let second = rescale(b.mantissa, widePowerOfTwo(b.exponent - exponent));
  let meaningless = wideIsInfinite(a) & wideIsInfinite(b) & (wideIsNegative(a) != wideIsNegative(b));
  return wideFrom(add(first, second), exponent, a.invalid | b.invalid | meaningless);
}

fn wideSubtract(a: Wide, b: Wide) -> Wide {
  return wideAdd(a, wideNegate(b));
}

fn wideMultiply(a: Wide, b: Wide) -> Wide {
  let meaningless = a.exponent * b.exponent == Ints(-WIDE_INFINITE * WIDE_INFINITE);
  return wideFrom(multiply(a.mantissa, b.mantissa), a.exponent + b.exponent, a.invalid | b.invalid | meaningless);
}

fn wideDivide(a: Wide, b: Wide) -> Wide {
  let meaningless = a.exponent * b.exponent == Ints(WIDE_INFINITE * WIDE_INFINITE);
  let divisor = choose(b.mantissa, realOf(1.0, 0.0), wideIsZero(b));
  return wideFrom(realDivide(a.mantissa, divisor), a.exponent - b.exponent, a.invalid | b.invalid | meaningless);
}

fn wideFiniteOrZero(a: Wide) -> Wide {
  return wideSelect(a, wideTruth(Mask(), Mask()), a.invalid | wideIsInfinite(a));
}
