// The small dense algebra of one node, in f32: a vector has an entry for each species, and a block a row.
//
// Expects: exact.wgsl, SPECIES.

alias Vector = array<f32, SPECIES>;
alias Block = array<Vector, SPECIES>;

// Rows are exchanged when that multiplies the product of their diagonal entries by more than this. Partial
// pivoting would compare a temperature with a trace concentration; this gain is the same in any units.
const EXCHANGE_GAIN = 64.0;

fn identity() -> Block {
  var unit: Block;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    unit[s][s] = 1;
  }
  return unit;
}

// start + factor * v
fn plusMultiple(start: Vector, factor: f32, v: Vector) -> Vector {
  var sum: Vector;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    sum[s] = start[s] + factor * v[s];
  }
  return sum;
}

// start + a v
fn plusImage(start: Vector, a: Block, v: Vector) -> Vector {
  var sum = start;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    for (var j = 0; j < SPECIES; j++) { // unrolled
      sum[s] += a[s][j] * v[j];
    }
  }
  return sum;
}

// start + a b
fn plusProduct(start: Block, a: Block, b: Block) -> Block {
  var sum = start;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    for (var j = 0; j < SPECIES; j++) { // unrolled
      sum[s] = plusMultiple(sum[s], a[s][j], b[j]);
    }
  }
  return sum;
}

fn product(a: Block, b: Block) -> Block {
  return plusProduct(Block(), a, b);
}

// a + b, rounded before it meets anything else: a row sum must not be summed together with the large couplings.
fn blockSum(a: Block, b: Block) -> Block {
  var sum: Block;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    for (var j = 0; j < SPECIES; j++) { // unrolled
      sum[s][j] = pin(a[s][j] + b[s][j]);
    }
  }
  return sum;
}

// Whether a block with a negative determinant has been inverted: the reaction grows faster than the step can follow.
var<private> hasNegativePivot: bool;

// Gauss-Jordan elimination.
fn inverse(matrix: Block) -> Block {
  var a = matrix;
  var b = identity();
  var isNegative = false;
  for (var k = 0; k < SPECIES; k++) { // unrolled
    for (var s = 0; s < SPECIES; s++) { // unrolled
      if s > k && abs(a[s][k] * a[k][s]) > EXCHANGE_GAIN * abs(a[k][k] * a[s][s]) {
        let upperOfA = a[k];
        let upperOfB = b[k];
        a[k] = a[s];
        b[k] = b[s];
        a[s] = upperOfA;
        b[s] = upperOfB;
        isNegative = !isNegative;
      }
    }
    isNegative = isNegative != (a[k][k] < 0);
    let reciprocal = 1 / a[k][k];
    a[k] = plusMultiple(Vector(), reciprocal, a[k]);
    b[k] = plusMultiple(Vector(), reciprocal, b[k]);
    for (var s = 0; s < SPECIES; s++) { // unrolled
      if s != k {
        b[s] = plusMultiple(b[s], -a[s][k], b[k]);
        a[s] = plusMultiple(a[s], -a[s][k], a[k]);
      }
    }
  }
  hasNegativePivot = hasNegativePivot || isNegative;
  return b;
}
