// Roots, logarithms and general powers.
//
// Expects: exact.wgsl, two-float.wgsl, exponential.wgsl, piecewise.wgsl, real.wgsl, wide.wgsl, Bits, Ints,
//   Lanes, Mask.

// One Newton step from the f32 root.
fn wideSqrt(a: Wide) -> Wide {
  let square = rescale(a.mantissa, Lanes((a.exponent & Ints(1)) + 1));
  let guess = pin(sqrt(max(high(square), Lanes(1.0))));
  var root = widen(guess);
  if TWO_FLOAT {
    let product = exactProduct(guess, guess);
    let rest = pin(pin(high(square) - product.hi) - product.lo) + low(square);
    root = addFloat(root, pin(rest / (2.0 * guess)));
  }
  return wideFrom(root, a.exponent >> Bits(1u), a.invalid | wideIsNegative(a));
}

fn wideIsExtreme(a: Wide) -> Mask {
  return wideIsZero(a) | wideIsInfinite(a);
}

// log|a| = count * log(2) + fraction
struct WideLogarithm {
  count: Lanes,
  fraction: Real,
}

// log(m) = 2 atanh((m - 1) / (m + 1)), with m within a factor sqrt(2) of 1.
fn wideLogarithm(a: Wide) -> WideLogarithm {
  let upper = abs(high(a.mantissa)) > Lanes(1.4142135);
  let m = rescale(wideAbs(a).mantissa, select(Lanes(1.0), Lanes(0.5), upper));
  let s = realDivide(addFloat(m, Lanes(-1.0)), addFloat(m, Lanes(1.0)));
  let square = multiply(s, s);
  let z = high(square);
  let tail = 1.0 / 9 + z * (1.0 / 11 + z * (1.0 / 13 + z * (1.0 / 15 + z * (1.0 / 17))));
  let fraction = rescale(multiply(realOddSeries(square, widen(tail)), s), Lanes(2.0));
  return WideLogarithm(Lanes(a.exponent + Ints(upper)), fraction);
}

fn realLogOfTwo() -> Real {
  return realOf(0.6931472, -1.9046542e-9);
}

fn wideLog(a: Wide) -> Wide {
  let parts = wideLogarithm(a);
  let value = add(multiplyFloat(realLogOfTwo(), parts.count), parts.fraction);
  let exponent = select(Ints(), Ints(WIDE_INFINITE), wideIsExtreme(a));
  return wideFrom(value, exponent, a.invalid | wideIsNegative(a));
}

fn wideLog10(a: Wide) -> Wide {
  return wideMultiply(wideLog(a), wideFrom(realOf(0.4342945, -1.010305e-8), Ints(), Mask()));
}

fn wideIsWhole(a: Lanes) -> Mask {
  return floor(a) == a;
}

// exp(b log|a|). The whole part of b * count goes straight into the exponent, so that a large or small
// base costs no digits. As on the host, a negative base needs a whole b, and a^0 is always 1.
fn widePow(a: Wide, b: Wide) -> Wide {
  let parts = wideLogarithm(a);
  let exponent = wideToReal(b, 60);
  let doublings = multiplyFloat(exponent, parts.count);
  let shift = clamp(floor(high(doublings) + 0.5), Lanes(-8192.0), Lanes(8192.0));
  let rest = add(multiply(addFloat(doublings, -shift), realLogOfTwo()), multiply(exponent, parts.fraction));
  let extreme = Ints(sign(high(b.mantissa))) * a.exponent * 4;
  let size = wideExponential(
    wideToReal(wideFrom(rest, Ints(), Mask()), 10),
    select(Ints(shift), extreme, wideIsExtreme(a)),
    a.invalid | b.invalid,
  ).value;
  let whole = wideIsWhole(high(exponent)) & wideIsWhole(low(exponent));
  let odd = wideIsWhole(0.5 * high(exponent)) != wideIsWhole(0.5 * low(exponent));
  let mantissa = choose(size.mantissa, negate(size.mantissa), wideIsNegative(a) & odd);
  let invalid = size.invalid | (wideIsNegative(a) & !whole);
  return wideSelect(Wide(mantissa, size.exponent, invalid), wideNot(b), wideIsZero(b));
}
