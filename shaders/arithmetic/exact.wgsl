// Error-free transformations: a sum or product of f32 values, kept whole as a Pair.
// The including shader sets `opaqueZero` from a buffer before any arithmetic. Lanes is f32 or vec4f, and Bits
// and Mask are u32 and bool of the same width: see src/devices/gpu/arithmetic.ts.
//
// Expects: Bits, Lanes.

struct Pair {
  hi: Lanes,
  lo: Lanes,
}

var<private> opaqueZero: u32;

// A compiler may simplify (a + b) - a to b, which erases the rounding error that we are after.
// It cannot see through an exclusive-or with a value that it does not know.
fn pin(a: Lanes) -> Lanes {
  return bitcast<Lanes>(bitcast<Bits>(a) ^ Bits(opaqueZero));
}

// Knuth's two-sum: hi + lo is exactly a + b.
fn exactSum(a: Lanes, b: Lanes) -> Pair {
  let sum = pin(a + b);
  let fromB = pin(sum - a);
  return Pair(sum, pin(a - pin(sum - fromB)) + pin(b - fromB));
}

// The same when |a| >= |b|.
fn renormalise(a: Lanes, b: Lanes) -> Pair {
  let sum = pin(a + b);
  return Pair(sum, pin(b - pin(sum - a)));
}

// The leading 12 bits, rounded. `fma` may be unfused, so products are split by hand.
fn head(a: Lanes) -> Lanes {
  return bitcast<Lanes>((bitcast<Bits>(a) + Bits(0x800u)) & Bits(0xfffff000u));
}

// Dekker's product: hi + lo is exactly a * b.
fn exactProduct(a: Lanes, b: Lanes) -> Pair {
  let aHead = head(a);
  let bHead = head(b);
  let aTail = pin(a - aHead);
  let bTail = pin(b - bHead);
  let product = pin(a * b);
  let rest = pin(pin(pin(aHead * bHead - product) + aHead * bTail) + aTail * bHead);
  return Pair(product, pin(rest + aTail * bTail));
}
