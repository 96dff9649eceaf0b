// What the elementary functions are built from. Their arguments here are of moderate size.
//
// Expects: exact.wgsl, two-float.wgsl, wide.wgsl, Ints, Lanes, Mask.

// A constant, split into two f32 values.
fn realOf(hi: f32, lo: f32) -> Real {
  return real(Lanes(hi), Lanes(lo));
}

// Long division with two f32 digits.
fn realDivide(a: Real, b: Real) -> Real {
  if !TWO_FLOAT {
    return widen(high(a) / high(b));
  }
  let first = pin(high(a) / high(b));
  let product = exactProduct(first, high(b));
  let rest = pin(pin(high(a) - product.hi) - product.lo) + low(a) - first * low(b);
  let quotient = renormalise(first, pin(rest / high(b)));
  return real(quotient.hi, quotient.lo);
}

// One step of a compensated Horner scheme: sum * a + coefficient. The low part only collects errors, which
// halves the work of a full product and sum. A polynomial's terms below 3e-7 need no such steps.
fn realHorner(sum: Real, a: Real, coefficient: Real) -> Real {
  if !TWO_FLOAT {
    return widen(high(sum) * high(a) + high(coefficient));
  }
  let product = exactProduct(high(sum), high(a));
  let next = exactSum(high(coefficient), product.hi);
  let errors = pin(next.lo) + product.lo + low(coefficient);
  return real(next.hi, pin(errors + high(sum) * low(a) + low(sum) * high(a)));
}

// a - count * period, where that nearly cancels. The period comes in three parts, 72 bits in all.
fn realReduce(a: Real, count: Lanes, period: vec3f) -> Real {
  let first = exactProduct(count, Lanes(period.x));
  let leading = pin(high(a) - first.hi);
  if !TWO_FLOAT {
    return widen(pin(leading - first.lo) - count * period.y);
  }
  let second = exactProduct(count, Lanes(period.y));
  let rest = addFloat(addFloat(widen(leading), -first.lo), low(a));
  return subtract(rest, real(second.hi, second.lo + count * period.z));
}

// 1 + z/3 + z^2/5 + z^3/7 + z^4 * tail: the series of both atanh(s) / s and atan(s) / s, for z = ±s^2.
fn realOddSeries(z: Real, tail: Real) -> Real {
  var sum = realHorner(tail, z, realOf(0.14285715, -6.386212e-9));
  sum = realHorner(sum, z, realOf(0.2, -2.9802323e-9));
  sum = realHorner(sum, z, realOf(0.33333334, -9.934108e-9));
  return realHorner(sum, z, realOf(1.0, 0.0));
}

// Below 2^-25 the first term of a Taylor series is the whole of it, while a Real may have underflowed.
fn wideIsTiny(a: Wide) -> Mask {
  return a.exponent < Ints(-25);
}

// The value of a function that is odd and starts as f(a) = a.
fn wideOdd(a: Wide, value: Wide) -> Wide {
  return wideSelect(value, a, wideIsTiny(a));
}

fn realWithSignOf(a: Wide, size: Real) -> Real {
  return choose(size, negate(size), wideIsNegative(a));
}
