// A node's past, and how a step opens from it: by extrapolating its changes with Newton's backward formula,
//
//   next change = d + ∇d + ∇²d + ...
//
// A pass gains seven digits, so a prediction that is right to eight makes one two-float pass enough. That
// takes more changes than BDF keeps. Their high differences are small, so f32 holds those well enough.
//
// Expects: exact.wgsl, two-float.wgsl, Bits, Lanes, CHANGES, ORDER, TRAIL, WEIGHTS.

struct Node {
  // u, before this step. A pair even in f32, or thousands of small changes would round away.
  value: Pair,
  // This step's change, then those of the steps before it.
  changes: array<Real, CHANGES>,
  // BDF's weighted sum of the earlier changes.
  knownTerms: Real,
  // The highest difference of `changes`, as it was at each of the last TRAIL steps, the latest first.
  trail: array<Lanes, max(TRAIL, 1)>,
}

// u + d. In f32 the pair is left unnormalised, which loses nothing of d.
fn plusChange(value: Pair, change: Real) -> Pair {
  if TWO_FLOAT {
    let sum = add(real(value.hi, value.lo), change);
    return Pair(high(sum), low(sum));
  }
  return Pair(value.hi, pin(value.lo + high(change)));
}

fn toReal(value: Pair) -> Real {
  if TWO_FLOAT {
    return real(value.hi, value.lo);
  }
  return widen(value.hi + value.lo);
}

// A stored pair, the same in every lane.
fn spread(pair: vec2f) -> Real {
  return real(Lanes(pair.x), Lanes(pair.y));
}

// a - b, with the digits of their low halves even in f32.
fn difference(a: Pair, b: Pair) -> Real {
  if TWO_FLOAT {
    return subtract(toReal(a), toReal(b));
  }
  return widen(pin(a.hi - b.hi) + (a.lo - b.lo));
}

// Ends a step: takes its change into u and into the past.
fn advance(node: Node) -> Node {
  var next = node;
  next.value = plusChange(node.value, node.changes[0]);
  if !TWO_FLOAT {
    next.value = exactSum(next.value.hi, next.value.lo);
  }
  next.knownTerms = Real();
  for (var age = 1; age < ORDER; age++) { // unrolled
    let term = multiplyWhole(node.changes[age - 1], WEIGHTS[age]);
    if age == 1 {
      next.knownTerms = term;
    } else {
      next.knownTerms = accumulate(next.knownTerms, term);
    }
  }
  for (var age = 1; age < CHANGES; age++) { // unrolled
    next.changes[age] = node.changes[age - 1];
  }
  return next;
}

// The same, and predicts the next change from the first `degree` differences.
fn advanceAndPredict(node: Node, degree: Bits) -> Node {
  var next = advance(node);
  var sum = Lanes();

  // Close numbers subtract exactly, so the two halves are differenced apart and nothing is lost.
  var highs: array<Lanes, CHANGES>;
  var lows: array<Lanes, CHANGES>;
  for (var age = 0; age < CHANGES; age++) { // unrolled
    highs[age] = high(node.changes[age]);
    lows[age] = low(node.changes[age]);
  }
  for (var level = 1; level < CHANGES; level++) { // unrolled
    for (var age = 0; age < CHANGES - 1; age++) { // unrolled
      if age + level < CHANGES {
        highs[age] = pin(highs[age] - highs[age + 1]);
        lows[age] -= lows[age + 1];
      }
    }
    sum += select(Lanes(), highs[0] + lows[0], degree >= Bits(level));
  }

  var table: array<Lanes, TRAIL + 1>;
  table[0] = pin(highs[0] + lows[0]);
  for (var age = 0; age < TRAIL; age++) { // unrolled
    table[age + 1] = node.trail[age];
    next.trail[age] = table[age];
  }
  for (var level = 0; level < TRAIL; level++) { // unrolled
    for (var age = 0; age < TRAIL; age++) { // unrolled
      if age + level < TRAIL {
        table[age] -= table[age + 1];
      }
    }
    sum += select(Lanes(), table[0], degree >= Bits(CHANGES + level));
  }

  next.changes[0] = addFloat(node.changes[0], sum);
  return next;
}
