// exp and the hyperbolic functions.
//
// Expects: two-float.wgsl, piecewise.wgsl, real.wgsl, wide.wgsl, Ints, Lanes, Mask.

struct WideExponential {
  value: Wide,
  // exp(a) - 1 without cancellation, for a <= 0.
  minusOne: Real,
}

// exp(a) = 2^count * exp(rest) with |rest| <= log(2) / 2, and Taylor's series to rest^12.
// The value is multiplied by 2^shift.
fn wideExponential(a: Real, shift: Ints, invalid: Mask) -> WideExponential {
  let count = floor(high(a) * 1.442695 + 0.5);
  let rest = realReduce(a, count, vec3f(0.6931472, -1.9046542e-9, -8.783184e-17));
  let r = high(rest);
  let tail = 1.0 + r * (1.0 / 8 + r * (1.0 / 72 + r * (1.0 / 720 + r * (1.0 / 7920 + r * (1.0 / 95040)))));
  var sum = widen(tail * (1.0 / 5040));
  sum = realHorner(sum, rest, realOf(0.0013888889, -3.3631094e-11));
  sum = realHorner(sum, rest, realOf(0.008333334, -4.346172e-10));
  sum = realHorner(sum, rest, realOf(0.041666668, -1.2417635e-9));
  sum = realHorner(sum, rest, realOf(0.16666667, -4.967054e-9));
  sum = realHorner(sum, rest, realOf(0.5, 0.0));
  sum = realHorner(sum, rest, realOf(1.0, 0.0));
  let growth = multiply(sum, rest);
  let power = widePowerOfTwo(min(Ints(count), Ints()));
  let minusOne = add(rescale(growth, power), addFloat(widen(power), Lanes(-1.0)));
  return WideExponential(wideFrom(addFloat(growth, Lanes(1.0)), Ints(count) + shift, invalid), minusOne);
}

// exp(1024) is already infinite and exp(-1024) zero, so larger arguments can be cut.
fn wideExp(a: Wide) -> Wide {
  return wideExponential(wideToReal(a, 10), Ints(), a.invalid).value;
}

// exp(-|a|), from which the hyperbolic functions follow without overflow.
fn wideDecay(a: Wide) -> WideExponential {
  return wideExponential(negate(wideToReal(wideAbs(a), 10)), Ints(), a.invalid);
}

// 1 - exp(-2|a|), with the sign of a.
fn realOddPart(a: Wide, decay: WideExponential) -> Real {
  return realWithSignOf(a, negate(multiply(decay.minusOne, addFloat(decay.minusOne, Lanes(2.0)))));
}

// 1 + exp(-2|a|)
fn realEvenPart(decay: WideExponential) -> Real {
  let value = wideToReal(decay.value, 0);
  return addFloat(multiply(value, value), Lanes(1.0));
}

fn wideSinh(a: Wide) -> Wide {
  let decay = wideDecay(a);
  return wideOdd(a, wideDivide(wideFrom(realOddPart(a, decay), Ints(-1), a.invalid), decay.value));
}

fn wideCosh(a: Wide) -> Wide {
  let decay = wideDecay(a);
  return wideDivide(wideFrom(realEvenPart(decay), Ints(-1), a.invalid), decay.value);
}

fn wideSech(a: Wide) -> Wide {
  let decay = wideDecay(a);
  return wideDivide(decay.value, wideFrom(realEvenPart(decay), Ints(-1), a.invalid));
}

fn wideTanh(a: Wide) -> Wide {
  let decay = wideDecay(a);
  return wideOdd(a, wideFrom(realDivide(realOddPart(a, decay), realEvenPart(decay)), Ints(), a.invalid));
}
