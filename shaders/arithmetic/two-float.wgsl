// Real as an unevaluated sum of two f32 values: about 46 bits. single.wgsl has the same interface.
// A shader that expects this file takes that one just as well.
//
// Expects: exact.wgsl, Lanes, Mask.

const TWO_FLOAT = true;

alias Real = Pair;

fn real(hi: Lanes, lo: Lanes) -> Real {
  return Real(hi, lo);
}

fn widen(a: Lanes) -> Real {
  return Real(a, Lanes());
}

fn high(a: Real) -> Lanes {
  return a.hi;
}

fn low(a: Real) -> Lanes {
  return a.lo;
}

fn choose(no: Real, yes: Real, condition: Mask) -> Real {
  return Real(select(no.hi, yes.hi, condition), select(no.lo, yes.lo, condition));
}

fn negate(a: Real) -> Real {
  return Real(-a.hi, -a.lo);
}

// Exact, for a factor that is a power of two.
fn rescale(a: Real, factor: Lanes) -> Real {
  return Real(a.hi * factor, a.lo * factor);
}

// The error is relative to the operands, not to a cancelling sum.
fn add(a: Real, b: Real) -> Real {
  let sum = exactSum(a.hi, b.hi);
  return renormalise(sum.hi, pin(sum.lo + pin(a.lo + b.lo)));
}

// A cheaper sum, for a term of a longer one. Where the operands cancel, `high` of it is not the sum rounded to f32.
fn accumulate(a: Real, b: Real) -> Real {
  let sum = exactSum(a.hi, b.hi);
  return Real(sum.hi, sum.lo + (a.lo + b.lo));
}

fn addFloat(a: Real, b: Lanes) -> Real {
  let sum = exactSum(a.hi, b);
  return renormalise(sum.hi, pin(sum.lo + a.lo));
}

fn subtract(a: Real, b: Real) -> Real {
  return add(a, negate(b));
}

fn multiply(a: Real, b: Real) -> Real {
  let product = exactProduct(a.hi, b.hi);
  return renormalise(product.hi, pin(product.lo + (a.hi * b.lo + a.lo * b.hi)));
}

fn multiplyFloat(a: Real, b: Lanes) -> Real {
  let product = exactProduct(a.hi, b);
  return renormalise(product.hi, pin(product.lo + a.lo * b));
}

// For a whole number n below 2^12, which needs no splitting.
fn multiplyWhole(a: Real, n: f32) -> Real {
  let aHead = head(a.hi);
  let product = renormalise(pin(aHead * n), pin(pin(a.hi - aHead) * n));
  return Real(product.hi, pin(product.lo + a.lo * n));
}
