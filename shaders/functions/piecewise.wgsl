// Comparisons, choices and the functions with jumps or kinks. Any value but zero is true.
//
// Expects: two-float.wgsl, real.wgsl, wide.wgsl, Ints, Lanes, Mask.

fn wideTruth(holds: Mask, invalid: Mask) -> Wide {
  return Wide(widen(select(Lanes(), Lanes(1.0), holds)), select(Ints(-WIDE_INFINITE), Ints(), holds), invalid);
}

// Has the sign of a - b.
fn wideOrder(a: Wide, b: Wide) -> Lanes {
  return high(wideSubtract(a, b).mantissa);
}

fn wideLess(a: Wide, b: Wide) -> Wide {
  return wideTruth(wideOrder(a, b) < Lanes(), a.invalid | b.invalid);
}

fn wideEqual(a: Wide, b: Wide) -> Wide {
  return wideTruth(wideOrder(a, b) == Lanes(), a.invalid | b.invalid);
}

fn wideNot(a: Wide) -> Wide {
  return wideTruth(wideIsZero(a), a.invalid);
}

fn wideAnd(a: Wide, b: Wide) -> Wide {
  return wideTruth(!wideIsZero(a) & !wideIsZero(b), a.invalid | (!wideIsZero(a) & b.invalid));
}

fn wideOr(a: Wide, b: Wide) -> Wide {
  return wideNot(wideAnd(wideNot(a), wideNot(b)));
}

fn wideChoice(condition: Wide, yes: Wide, no: Wide) -> Wide {
  let taken = wideSelect(yes, no, wideIsZero(condition));
  let invalid = taken.invalid | condition.invalid;
  return Wide(taken.mantissa, taken.exponent, invalid);
}

fn wideMin(a: Wide, b: Wide) -> Wide {
  return wideChoice(wideLess(a, b), a, b);
}

fn wideMax(a: Wide, b: Wide) -> Wide {
  return wideChoice(wideLess(a, b), b, a);
}

fn wideAbs(a: Wide) -> Wide {
  return Wide(realWithSignOf(a, a.mantissa), a.exponent, a.invalid);
}

fn wideSign(a: Wide) -> Wide {
  return wideFrom(widen(sign(high(a.mantissa))), Ints(), a.invalid);
}

fn wideHeaviside(a: Wide) -> Wide {
  return wideFrom(widen(sign(high(a.mantissa)) + 1.0), Ints(-1), a.invalid);
}

fn wideFloor(a: Wide) -> Wide {
  // A tiny negative value must not underflow to zero, whose floor is not -1.
  let value = wideToReal(Wide(a.mantissa, max(a.exponent, Ints(-2)), a.invalid), 60);
  let leading = floor(high(value));
  let whole = addFloat(widen(leading), select(Lanes(), floor(low(value)), leading == high(value)));
  return wideSelect(wideFrom(whole, Ints(), a.invalid), a, a.exponent >= Ints(60));
}
