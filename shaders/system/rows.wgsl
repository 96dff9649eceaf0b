// The rows of a block tridiagonal system, and the few moves from which both kernels build their solves.
//
// Expects: blocks.wgsl, SEGMENTED.

// One node's equations for its correction x:
//
//   (rowSum + previous + next) x = value + previous (x on the left) + next (x on the right)
//
// The matrix's row sum is kept in place of its diagonal, so that a strong diffusion cannot swallow the mass.
// A row is normal if the three blocks sum to the identity.
struct Row {
  value: Vector,
  previous: Block,
  next: Block,
  rowSum: Block,
}

// Takes the node on the left out of a row, given that node's normal row. That node's left neighbour takes its place.
fn withoutPrevious(row: Row, left: Row) -> Row {
  return Row(
    plusImage(row.value, row.previous, left.value),
    product(row.previous, left.previous),
    row.next,
    plusProduct(row.rowSum, row.previous, left.rowSum),
  );
}

fn withoutNext(row: Row, right: Row) -> Row {
  return Row(
    plusImage(row.value, row.next, right.value),
    row.previous,
    product(row.next, right.next),
    plusProduct(row.rowSum, row.next, right.rowSum),
  );
}

fn normalise(row: Row) -> Row {
  var couplings = row.next;
  if SEGMENTED {
    couplings = blockSum(row.previous, row.next);
  }
  let pivot = inverse(blockSum(row.rowSum, couplings));
  return Row(
    plusImage(Vector(), pivot, row.value),
    product(pivot, row.previous),
    product(pivot, row.next),
    product(pivot, row.rowSum),
  );
}

// x, for a row whose neighbours on both sides are its own node: all that is left of a ring.
fn solveAlone(row: Row) -> Vector {
  return plusImage(Vector(), inverse(row.rowSum), row.value);
}
