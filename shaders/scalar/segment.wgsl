// A stretch of the tridiagonal system with its inner nodes eliminated. Joining two neighbouring
// stretches is associative, so one scan does the work of both of Thomas's sweeps.
//
// With a FACTORED matrix, what enters from the left is the forward sweep's value, which does not depend
// on anything to its right. Otherwise it is x itself, and a join is a 2 x 2 Schur complement.
//
// Expects: FACTORED.

// The rows of the first and the last node, in terms of the two nodes just outside. Each is a Row as a vector.
struct Segment {
  first: vec4f,
  last: vec4f,
}

const EMPTY = Segment(vec4f(0, 0, 1, 0), vec4f(0, 1, 0, 0));

// The rows of the two nodes that face each other where `left` meets `right`.
fn meet(left: Segment, right: Segment) -> mat2x4f {
  let a = left.last;
  let b = right.first;
  if FACTORED {
    return mat2x4f(vec4f(a.xy, 0, 0), vec4f(b.x + b.y * a.x, b.y * a.y, b.z, 0));
  }
  // 1 - a.next * b.previous, with no term of the opposite sign.
  let inverse = 1 / (a.w + a.y + a.z * (b.w + b.z));
  return inverse * mat2x4f(withNext(a, b.xw, vec2f(0, b.z)), withPrevious(b, a.xw, vec2f(a.y, 0)));
}

// `row` with the node on its right, or on its left, written out: `terms` are that node's value and rowSum, and
// `couplings` its previous and next.
fn withNext(row: vec4f, terms: vec2f, couplings: vec2f) -> vec4f {
  return vec4f(row.x + row.z * terms.x, row.y + row.z * couplings.x, row.z * couplings.y, row.w + row.z * terms.y);
}

fn withPrevious(row: vec4f, terms: vec2f, couplings: vec2f) -> vec4f {
  return vec4f(row.x + row.y * terms.x, row.y * couplings.x, row.z + row.y * couplings.y, row.w + row.y * terms.y);
}

fn join(left: Segment, right: Segment) -> Segment {
  let facing = meet(left, right);
  let first = withNext(left.first, facing[1].xw, facing[1].yz);
  let last = withPrevious(right.last, facing[0].xw, facing[0].yz);
  if FACTORED {
    return Segment(vec4f(first.xyz, 0), vec4f(last.xy, 0, 0));
  }
  return Segment(first, last);
}

// Everything on either side of a thread's own segment.
struct Sides {
  before: Segment,
  after: Segment,
}

// One step of a walk from left to right that leaves out the thread's own segment.
fn gather(sides: Sides, segment: Segment, isOwn: bool) -> Sides {
  if isOwn {
    return Sides(sides.after, EMPTY);
  }
  return Sides(sides.before, join(sides.after, segment));
}

// The values just outside a thread's segment, given the sides within its group and the sides of that group.
fn neighbours(segment: Segment, near: Sides, far: Sides) -> vec2f {
  let before = join(far.before, near.before);
  let after = join(near.after, far.after);
  return vec2f(meet(before, join(segment, after))[0].x, meet(join(before, segment), after)[1].x);
}
