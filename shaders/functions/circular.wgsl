// sin, cos, tan and atan. WGSL's own promise 11 bits, and only on [-pi, pi].
//
// Expects: two-float.wgsl, piecewise.wgsl, real.wgsl, wide.wgsl, Ints, Lanes.

// sin(a + quarters * pi / 2). The angle is reduced to |rest| <= pi / 4, where one Horner scheme takes the
// Taylor coefficients of either sin(rest) / rest or cos(rest).
fn wideCircular(a: Wide, quarters: i32) -> Wide {
  let angle = wideToReal(a, 22);
  let count = floor(high(angle) * 0.63661975 + 0.5);
  let rest = realReduce(angle, count, vec3f(1.5707964, -4.371139e-8, -1.7151245e-15));
  let quadrant = Ints(count) + quarters;
  let cosine = (quadrant & Ints(1)) != Ints();
  let square = negate(multiply(rest, rest));
  let z = high(square);
  let sineTail = (1.0 / 39916800) * (1.0 + z * (1.0 / 156 + z * (1.0 / 32760)));
  let cosineTail = (1.0 / 3628800) * (1.0 + z * (1.0 / 132 + z * (1.0 / 24024 + z * (1.0 / 5765760))));
  var sum = widen(select(sineTail, cosineTail, cosine));
  sum = realHorner(sum, square, choose(realOf(2.7557319e-6, 3.7935712e-14), realOf(2.4801588e-5, -3.406996e-13), cosine));
  sum = realHorner(sum, square, choose(realOf(1.984127e-4, -2.7255969e-12), realOf(0.0013888889, -3.3631094e-11), cosine));
  sum = realHorner(sum, square, choose(realOf(0.008333334, -4.346172e-10), realOf(0.041666668, -1.2417635e-9), cosine));
  sum = realHorner(sum, square, choose(realOf(0.16666667, -4.967054e-9), realOf(0.5, 0.0), cosine));
  sum = realHorner(sum, square, realOf(1.0, 0.0));
  let value = multiply(sum, choose(rest, realOf(1.0, 0.0), cosine));
  // From 2^22 on, an f32 no longer counts the quarter turns.
  let invalid = a.invalid | (a.exponent >= Ints(22));
  return wideFrom(choose(value, negate(value), (quadrant & Ints(2)) != Ints()), Ints(), invalid);
}

fn wideSin(a: Wide) -> Wide {
  return wideOdd(a, wideCircular(a, 0));
}

fn wideCos(a: Wide) -> Wide {
  return wideCircular(a, 1);
}

fn wideTan(a: Wide) -> Wide {
  return wideDivide(wideSin(a), wideCos(a));
}

// Turns the point (1, |a|) back by 0, 1 or 2 eighths of a circle, which leaves a slope below tan(pi / 8).
fn wideAtan(a: Wide) -> Wide {
  let size = wideToReal(wideAbs(a), 60);
  let middle = high(size) > Lanes(0.41421357);
  let steep = high(size) > Lanes(2.4142137);
  let rise = choose(choose(size, addFloat(size, Lanes(-1.0)), middle), realOf(-1.0, 0.0), steep);
  let run = choose(choose(realOf(1.0, 0.0), addFloat(size, Lanes(1.0)), middle), size, steep);
  let slope = realDivide(rise, run);
  let square = negate(multiply(slope, slope));
  let z = high(square);
  let tail = 1.0 / 25 + z * (1.0 / 27 + z * (1.0 / 29 + z * (1.0 / 31 + z * (1.0 / 33))));
  var sum = widen(1.0 / 15 + z * (1.0 / 17 + z * (1.0 / 19 + z * (1.0 / 21 + z * (1.0 / 23 + z * tail)))));
  sum = realHorner(sum, square, realOf(0.07692308, -2.865608e-9));
  sum = realHorner(sum, square, realOf(0.09090909, -2.7093021e-9));
  sum = realHorner(sum, square, realOf(0.11111111, -8.278423e-10));
  let turned = rescale(realOf(1.5707964, -4.371139e-8), 0.5 * (Lanes(middle) + Lanes(steep)));
  let angle = add(turned, multiply(realOddSeries(square, sum), slope));
  return wideOdd(a, wideFrom(realWithSignOf(a, angle), Ints(), a.invalid));
}
