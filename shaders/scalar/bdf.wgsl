// The equations of one BDF step, node by node. The unknown is the step's change d, and a pass corrects it:
//
//   residual = M dt g(u + d) - C (WEIGHTS[0] d + known terms) - dt K (u + d)      in Real
//   d       += A^-1 residual,     A = C WEIGHTS[0] - M dt g' + dt K               in f32
//
// That is iterative refinement if g is linear, and Newton's method if not. K acts on first differences.
// Unless MASS_VARIES, C and M are both (1, 4, 1) for finite elements and (0, 4, 0) for finite differences.
//
// Expects: exact.wgsl, two-float.wgsl, job.wgsl, mesh.wgsl, node.wgsl, progress.wgsl, sizes.wgsl, Bits, Forcing, Lanes,
//   Mask, passesPole, ADVECTS, FACTORED, FORCED, LINEAR, MASS_COUPLED, MASS_VARIES, REACTS, WEIGHTS.

// Whether g is a source that can join the known terms, and so be evaluated once a step.
const SOURCE_IS_KNOWN = FORCED && !REACTS && !MASS_VARIES;

// A node's terms at the trial value u + d.
struct Sample {
  value: Pair,
  // -(WEIGHTS[0] d + known terms). Where C is M, dt g is in here too.
  load: Real,
  // dt g, if MASS_VARIES.
  forcing: Real,
  // WEIGHTS[0] - dt g'
  weight: Lanes,
}

// What a node adds to one equation through an entry of the mass matrices: to its residual, and to A.
struct Contribution {
  value: Pair,
  load: Real,
  weight: Lanes,
}

// A row of A x = residual, with its sum kept in place of its diagonal entry, so that
// a large K cannot swallow C. The fluxes are summed apart, since they all but cancel.
struct Equation {
  loads: Real,
  fluxes: Real,
  toPrevious: Lanes,
  toNext: Lanes,
  rowSum: Lanes,
}

// An eliminated row: x = value + previous * (what enters from the left) + next * (x on the right).
// rowSum is 1 - previous - next, without the cancellation.
struct Row {
  value: Lanes,
  previous: Lanes,
  next: Lanes,
  rowSum: Lanes,
}

fn forcingAt(index: u32, site: Site, u: Real) -> Forcing {
  spaceValues = site.columns;
  let g = forcing(u);
  noteFault(g.checked.invalid, usesForcing(index));
  return g;
}

// The known terms of a step that has just opened, with its source.
fn withSource(knownTerms: Real, index: u32, site: Site) -> Real {
  if SOURCE_IS_KNOWN {
    return accumulate(knownTerms, negate(forcingAt(index, site, Real()).checked.value));
  }
  return knownTerms;
}

fn sample(node: Node, index: u32, site: Site) -> Sample {
  let trial = plusChange(node.value, node.changes[0]);
  let load = accumulate(multiplyWhole(node.changes[0], -WEIGHTS[0]), negate(node.knownTerms));
  let here = sampleAt(trial, load, index, site);
  // No solution passes through a pole of g, but Newton's method can leap one and find a root beyond it.
  noteFault(passesPole(toReal(node.value), toReal(trial)), usesForcing(index));
  noteFault(passesBlowUp(node, here), !LINEAR && usesForcing(index));
  return here;
}

// Where the reaction grows faster than a step can follow, a change larger than the state leads to a root
// that no smaller step would. The host tells whether the matrix is indefinite indeed.
fn passesBlowUp(node: Node, here: Sample) -> Mask {
  let isFar = abs(high(node.changes[0])) > max(progress.size, abs(node.value.hi));
  return isFar & (here.weight < Lanes());
}

fn sampleAt(value: Pair, load: Real, index: u32, site: Site) -> Sample {
  if !FORCED || SOURCE_IS_KNOWN {
    return Sample(value, load, Real(), Lanes(WEIGHTS[0]));
  }
  let g = forcingAt(index, site, toReal(value));
  if MASS_VARIES {
    return Sample(value, load, g.checked.value, WEIGHTS[0] - g.slope);
  }
  return Sample(value, accumulate(load, g.checked.value), Real(), WEIGHTS[0] - g.slope);
}

// Unless MASS_VARIES, for an entry of 1.
fn contribution(here: Sample, masses: Masses) -> Contribution {
  if !MASS_VARIES {
    return Contribution(here.value, here.load, here.weight);
  }
  var load = multiply(here.load, spread(masses.capacity));
  if FORCED {
    load = accumulate(load, multiply(here.forcing, spread(masses.forcing)));
  }
  let slope = pin(WEIGHTS[0] - here.weight);
  return Contribution(here.value, load, WEIGHTS[0] * masses.capacity.x - slope * masses.forcing.x);
}

// A node's equation before either element has added to it.
fn alone(here: Sample, site: Site) -> Equation {
  const DIAGONAL = select(4.0, 1.0, MASS_VARIES);
  let diagonal = contribution(here, site.masses);
  return Equation(rescale(diagonal.load, Lanes(DIAGONAL)), Real(), Lanes(), Lanes(), DIAGONAL * diagonal.weight);
}

// Adds an element to the equations of its two nodes. That completes the left one.
fn couple(equations: array<Equation, 2>, left: Contribution, right: Contribution, element: Element) -> array<Equation, 2> {
  var done = equations[0];
  var next = equations[1];
  let rise = difference(right.value, left.value);
  let flux = multiply(rise, spread(element.conductance));
  done.fluxes = accumulate(done.fluxes, flux);
  next.fluxes = negate(flux);
  done.toNext = Lanes(element.conductance.x - element.drift.x);
  next.toPrevious = Lanes(element.conductance.x + element.drift.x);
  if ADVECTS {
    let carried = negate(multiply(rise, spread(element.drift)));
    done.loads = accumulate(done.loads, carried);
    next.loads = accumulate(next.loads, carried);
  }
  if MASS_COUPLED {
    done.loads = accumulate(done.loads, right.load);
    next.loads = accumulate(next.loads, left.load);
    done.toNext -= right.weight;
    done.rowSum += right.weight;
    next.toPrevious -= left.weight;
    next.rowSum += left.weight;
  }
  return array(done, next);
}

// x = residual: the equation of a Dirichlet node, and of the padding after the last node.
fn fixed(residual: Real) -> Equation {
  return Equation(residual, Real(), Lanes(), Lanes(), Lanes(1));
}

// The equation at an end of the domain, which has a flux of its own.
fn atEnd(side: u32, inner: Equation, here: Sample) -> Equation {
  var given = endValues[0];
  if side == 1u {
    given = endValues[1];
  }
  if job.dirichlet[side] == 1u {
    return fixed(difference(given, here.value));
  }
  let robinCoefficient = select(job.robinCoefficients.xy, job.robinCoefficients.zw, side == 1u);
  let inflow = subtract(toReal(given), multiply(toReal(here.value), spread(robinCoefficient)));
  var equation = inner;
  equation.fluxes = add(inner.fluxes, inflow);
  if !MASS_VARIES {
    // It has half of an inner node's mass.
    equation.loads = subtract(inner.loads, rescale(here.load, Lanes(2)));
    equation.rowSum -= 2 * here.weight;
  }
  equation.rowSum += robinCoefficient.x;
  return equation;
}

// One step of Thomas's forward sweep.
fn eliminate(above: Row, equation: Equation, factors: Factors) -> Row {
  let residual = high(add(equation.loads, real(pin(high(equation.fluxes)), low(equation.fluxes))));
  if FACTORED {
    let value = factors.inversePivot * residual + factors.forward * above.value;
    return Row(value, factors.forward * above.previous, Lanes(factors.backward), Lanes());
  }
  let previous = equation.toPrevious * above.previous;
  let rowSum = pin(equation.rowSum + equation.toPrevious * above.rowSum);
  let inverse = 1 / (rowSum + previous + equation.toNext);
  let value = residual + equation.toPrevious * above.value;
  return Row(inverse * value, inverse * previous, inverse * equation.toNext, inverse * rowSum);
}

// What the verdict on a pass takes from a node's correction.
fn correctionBitsAt(correction: Lanes, here: Sample) -> Bits {
  return magnitudeBits(distanceToRoot(correction, high(toReal(here.value)), here.weight / WEIGHTS[0] - 1));
}
