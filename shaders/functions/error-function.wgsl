// erf and erfc.
//
// Expects: two-float.wgsl, exponential.wgsl, piecewise.wgsl, real.wgsl, wide.wgsl, Ints, Lanes, Mask.

// erfc(|a|) = exp(-a^2) * s * P(1 - 2s) with s = 4 / (4 + |a|). P interpolates at the 21 Chebyshev points
// of [-1, 1], which cover every a, and is within 3e-15.
fn wideErrorTail(a: Wide) -> Wide {
  let size = wideToReal(wideAbs(a), 5);
  let s = realDivide(realOf(4.0, 0.0), addFloat(size, Lanes(4.0)));
  let q = addFloat(rescale(s, Lanes(-2.0)), Lanes(1.0));
  let z = high(q);
  let tail = 2.7067356e-8 + z * (5.5554894e-10 + z * -2.2341338e-9);
  var sum = widen(3.5723514e-7 + z * (-2.0642611e-7 + z * (-1.9781833e-8 + z * tail)));
  sum = realHorner(sum, q, realOf(1.1696354e-6, -2.0131266e-14));
  sum = realHorner(sum, q, realOf(-4.716143e-6, -3.38207e-14));
  sum = realHorner(sum, q, realOf(-9.0686706e-7, 1.0413026e-14));
  sum = realHorner(sum, q, realOf(4.420365e-5, -9.0739823e-13));
  sum = realHorner(sum, q, realOf(-0.00011376376, 3.4228527e-12));
  sum = realHorner(sum, q, realOf(-7.0239854e-5, 3.0891051e-12));
  sum = realHorner(sum, q, realOf(0.001528014, 5.7450954e-11));
  sum = realHorner(sum, q, realOf(-0.0065925135, 2.1702198e-10));
  sum = realHorner(sum, q, realOf(0.019095378, 7.2002976e-10));
  sum = realHorner(sum, q, realOf(-0.043502733, -1.2010403e-9));
  sum = realHorner(sum, q, realOf(0.082712896, 8.0176665e-10));
  sum = realHorner(sum, q, realOf(-0.13521346, 6.6703234e-9));
  sum = realHorner(sum, q, realOf(0.19330217, 6.1241257e-9));
  sum = realHorner(sum, q, realOf(-0.24413718, 5.615422e-10));
  sum = realHorner(sum, q, realOf(0.27399892, -8.9901664e-10));
  let gaussian = wideExponential(negate(multiply(size, size)), Ints(), a.invalid).value;
  return wideFrom(multiply(gaussian.mantissa, multiply(sum, s)), gaussian.exponent, a.invalid);
}

fn wideErfc(a: Wide) -> Wide {
  let tail = wideErrorTail(a);
  let reflected = wideFrom(addFloat(negate(wideToReal(tail, 0)), Lanes(2.0)), Ints(), a.invalid);
  return wideSelect(wideSelect(tail, reflected, wideIsNegative(a)), wideTruth(Mask(true), a.invalid), wideIsZero(a));
}

// Below 1/4, where 1 - erfc would cancel, Taylor's series.
fn wideErf(a: Wide) -> Wide {
  let small = wideToReal(a, -3);
  let square = negate(multiply(small, small));
  let z = high(square);
  var sum = widen(1.0 / 216 + z * (1.0 / 1320 + z * (1.0 / 9360 + z * (1.0 / 75600))));
  sum = realHorner(sum, square, realOf(0.023809524, -4.4348694e-10));
  sum = realHorner(sum, square, realOf(0.1, -1.4901161e-9));
  sum = realHorner(sum, square, realOf(0.33333334, -9.934108e-9));
  sum = realHorner(sum, square, realOf(1.0, 0.0));
  let series = multiply(multiply(sum, realOf(1.1283792, -5.8635383e-8)), a.mantissa);
  let complement = addFloat(negate(wideToReal(wideErrorTail(a), 0)), Lanes(1.0));
  let near = wideFrom(series, a.exponent, a.invalid);
  return wideSelect(wideFrom(realWithSignOf(a, complement), Ints(), a.invalid), near, a.exponent < Ints(-2));
}
