// One BDF step, node by node. The unknown is the step's change d, and a pass corrects it:
//
//   load     = dt g(u + d) - (WEIGHTS[0] d + memory)
//   residual = M load - dt K (u + d)          in Real, with K acting on first differences
//   d       += A^-1 residual                  in f32, A = M (WEIGHTS[0] - dt g') + dt K
//
// That is iterative refinement if g is linear, and Newton's method if not.
// Rows are scaled so that M is (1, 4, 1) for finite elements and (0, 4, 0) for finite differences.

// A load that no correction can hide: how a formula with no value fails its step.
const POISON = 1e38;

struct Node {
  // u, before this step. A pair even in f32, or thousands of small changes would round away.
  value: Pair,
  // This step's change, then those of the steps before it.
  changes: array<Real, CHANGES>,
  // The part of the load that stays the same throughout the step, negated.
  memory: Real,
}

// What a node's neighbours need of it.
struct Sample {
  value: Pair,
  load: Real,
  // WEIGHTS[0] - dt g'
  weight: Lanes,
}

// A row of A x = residual, with the diagonal kept as its excess over the off-diagonals, so that
// a large K cannot swallow M. The fluxes are summed apart, since they all but cancel.
struct Equation {
  loads: Real,
  fluxes: Real,
  toPrevious: Lanes,
  toNext: Lanes,
  excess: Lanes,
}

// An eliminated row: x = value + previous * (what enters from the left) + next * (x on the right).
// excess is 1 - previous - next, without the cancellation.
struct Row {
  value: Lanes,
  previous: Lanes,
  next: Lanes,
  excess: Lanes,
}

// u + d. In f32 the pair is left unnormalised, which loses nothing of d.
fn shifted(value: Pair, change: Real) -> Pair {
  if TWO_FLOAT {
    let sum = add(real(value.hi, value.lo), change);
    return Pair(high(sum), low(sum));
  }
  return Pair(value.hi, pin(value.lo + high(change)));
}

fn merged(value: Pair) -> Real {
  if TWO_FLOAT {
    return real(value.hi, value.lo);
  }
  return widen(value.hi + value.lo);
}

fn gap(a: Pair, b: Pair) -> Real {
  if TWO_FLOAT {
    return subtract(merged(a), merged(b));
  }
  return widen(pin(a.hi - b.hi) + (a.lo - b.lo));
}

fn forcingAt(site: Site, u: Real) -> Forcing {
  spaceValues = site.columns;
  var g = forcing(u);
  g.value = choose(g.value, widen(Lanes(POISON)), g.invalid);
  return g;
}

// Takes the last step's change into u. It stays on as the prediction of the next.
fn advance(node: Node, site: Site) -> Node {
  var next = node;
  next.value = shifted(node.value, node.changes[0]);
  if !TWO_FLOAT {
    next.value = exactSum(next.value.hi, next.value.lo);
  }
  next.memory = Real();
  for (var age = 1; age < ORDER; age++) { // unrolled
    let term = multiplyWhole(node.changes[age - 1], WEIGHTS[age]);
    if age == 1 {
      next.memory = term;
    } else {
      next.memory = add(next.memory, term);
    }
  }
  for (var age = 1; age < CHANGES; age++) { // unrolled
    next.changes[age] = node.changes[age - 1];
  }
  if FORCED && !REACTS {
    next.memory = subtract(next.memory, forcingAt(site, Real()).value);
  }
  return next;
}

fn sample(node: Node, site: Site) -> Sample {
  let load = subtract(multiplyWhole(node.changes[0], -WEIGHTS[0]), node.memory);
  return sampleAt(shifted(node.value, node.changes[0]), load, site);
}

// `load` lacks only the reaction.
fn sampleAt(value: Pair, load: Real, site: Site) -> Sample {
  if !REACTS {
    return Sample(value, load, Lanes(WEIGHTS[0]));
  }
  let g = forcingAt(site, merged(value));
  return Sample(value, add(load, g.value), WEIGHTS[0] - g.slope);
}

// A node's equation before either element has added to it.
fn alone(here: Sample) -> Equation {
  return Equation(rescale(here.load, Lanes(4)), Real(), Lanes(), Lanes(), 4 * here.weight);
}

// Adds an element to the equations of its two nodes: it completes the left one and opens the right one.
fn couple(opened: Equation, left: Sample, right: Sample, element: vec4f) -> array<Equation, 2> {
  var done = opened;
  var next = alone(right);
  let rise = gap(right.value, left.value);
  let flux = multiply(rise, spread(element.xy));
  done.fluxes = add(done.fluxes, flux);
  next.fluxes = negate(flux);
  done.toNext = Lanes(element.x - element.z);
  next.toPrevious = Lanes(element.x + element.z);
  if ADVECTS {
    let carried = multiply(rise, spread(element.zw));
    done.loads = subtract(done.loads, carried);
    next.loads = subtract(next.loads, carried);
  }
  if MASS_COUPLED {
    done.loads = add(done.loads, right.load);
    next.loads = add(next.loads, left.load);
    done.toNext -= right.weight;
    done.excess += right.weight;
    next.toPrevious -= left.weight;
    next.excess += left.weight;
  }
  return array(done, next);
}

// x = residual: the equation of a Dirichlet node, and of the padding after the last node.
fn fixed(residual: Real) -> Equation {
  return Equation(residual, Real(), Lanes(), Lanes(), Lanes(1));
}

// The equation at an end of the domain, which has half the mass and a flux of its own.
fn atEnd(side: u32, inner: Equation, here: Sample) -> Equation {
  var given = endValues[0];
  if side == 1u {
    given = endValues[1];
  }
  if job.dirichlet[side] == 1u {
    return fixed(gap(given, here.value));
  }
  let leak = select(job.leaks.xy, job.leaks.zw, side == 1u);
  let inflow = subtract(merged(given), multiply(merged(here.value), spread(leak)));
  var equation = inner;
  equation.loads = subtract(inner.loads, rescale(here.load, Lanes(2)));
  equation.fluxes = add(inner.fluxes, inflow);
  equation.excess += leak.x - 2 * here.weight;
  return equation;
}

// One step of Thomas's forward sweep. With FACTORED, the host has done the pivots in float64.
fn eliminate(above: Row, equation: Equation, factors: vec4f) -> Row {
  let residual = high(add(equation.loads, real(pin(high(equation.fluxes)), low(equation.fluxes))));
  if FACTORED {
    return Row(factors.x * residual + factors.y * above.value, factors.y * above.previous, Lanes(factors.w), Lanes());
  }
  let previous = equation.toPrevious * above.previous;
  let excess = pin(equation.excess + equation.toPrevious * above.excess);
  let inverse = 1 / (excess + previous + equation.toNext);
  let value = residual + equation.toPrevious * above.value;
  return Row(inverse * value, inverse * previous, inverse * equation.toNext, inverse * excess);
}
