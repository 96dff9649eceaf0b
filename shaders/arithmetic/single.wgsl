// Real as plain f32, with the interface of two-float.wgsl.
//
// Expects: Lanes, Mask.

const TWO_FLOAT = false;

alias Real = Lanes;

fn real(hi: Lanes, lo: Lanes) -> Real {
  return hi;
}

fn widen(a: Lanes) -> Real {
  return a;
}

fn high(a: Real) -> Lanes {
  return a;
}

fn low(a: Real) -> Lanes {
  return Lanes();
}

fn choose(no: Real, yes: Real, condition: Mask) -> Real {
  return select(no, yes, condition);
}

fn negate(a: Real) -> Real {
  return -a;
}

fn rescale(a: Real, factor: Lanes) -> Real {
  return a * factor;
}

fn add(a: Real, b: Real) -> Real {
  return a + b;
}

fn accumulate(a: Real, b: Real) -> Real {
  return a + b;
}

fn addFloat(a: Real, b: Lanes) -> Real {
  return a + b;
}

fn subtract(a: Real, b: Real) -> Real {
  return a - b;
}

fn multiply(a: Real, b: Real) -> Real {
  return a * b;
}

fn multiplyFloat(a: Real, b: Lanes) -> Real {
  return a * b;
}

fn multiplyWhole(a: Real, n: f32) -> Real {
  return a * n;
}
