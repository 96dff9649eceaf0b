// The equations of one BDF step of a system, element by element. The unknown is the step's change d, and
// with rate = WEIGHTS[0] d + known terms, an element adds to the residuals of its two nodes
//
//   M (load + drift - capacity rate) + area flow (+1, -1)              in Real
//
// Newton's matrix, from the full Jacobian, is in f32. A pass solves with it for a correction of d.
//
// Expects: exact.wgsl, two-float.wgsl, blocks.wgsl, job.wgsl, node.wgsl, progress.wgsl, rows.wgsl,
//   terms.wgsl, verdict.wgsl, elementPassesPole, elementTerms, leftEndPassesPole, leftEndTerms,
//   nodePassesPole, nodeTerms, rightEndPassesPole, rightEndTerms, DRIFTING, LEFT_DIRICHLET, MASS_COUPLED,
//   RIGHT_DIRICHLET, SPECIES, UNIFORM, VARYING_CAPACITY, WEIGHTS.

// One species at a node: u before the step, u + d, and the rate.
struct Trial {
  start: Pair,
  value: Pair,
  rate: Real,
}

alias Trials = array<Trial, SPECIES>;

// A node's trials with its loads. A species that is not among VARYING_CAPACITY has capacity 1, and its
// rate is already taken off its load.
struct Sample {
  trials: Trials,
  loads: Reals,
  slopes: Block,
}

// A node's equations, or one element's part of them. The flows are summed apart, since they all but cancel.
struct Equations {
  loads: Reals,
  flows: Reals,
  // Its value lacks those two.
  row: Row,
}

fn trialOf(node: Node) -> Trial {
  let rate = add(multiplyWhole(node.changes[0], WEIGHTS[0]), node.knownTerms);
  return Trial(node.value, plusChange(node.value, node.changes[0]), rate);
}

// Before the step, and at the trial values.
fn pointsAt(trials: Trials) -> array<Point, 2> {
  var points: array<Point, 2>;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    points[0].values[s] = toReal(trials[s].start);
    points[1].values[s] = toReal(trials[s].value);
  }
  return points;
}

fn pointsBetween(first: Trials, second: Trials, element: Element) -> array<Point, 2> {
  var points: array<Point, 2>;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let ends = array(array(first[s].start, second[s].start), array(first[s].value, second[s].value));
    for (var i = 0; i < 2; i++) { // unrolled
      points[i].values[s] = rescale(add(toReal(ends[i][0]), toReal(ends[i][1])), 0.5);
      points[i].gradients[s] = multiply(difference(ends[i][1], ends[i][0]), spread(element.inverseLength));
    }
  }
  return points;
}

// Of the node at the current site.
fn sample(trials: Trials) -> Sample {
  let points = pointsAt(trials);
  let terms = nodeTerms(points[1]);
  // Finite volumes never use a load at a Dirichlet node, where it may well have no value.
  let held = select(0u, LEFT_DIRICHLET, site == 0u) | select(0u, RIGHT_DIRICHLET, site == elementCount());
  let isNode = site <= elementCount();
  // No solution passes through a pole, but Newton's method can leap one and find a root beyond it.
  noteFault(nodePassesPole(points[0], points[1]), isNode && (MASS_COUPLED || held != (1u << SPECIES) - 1u));
  var loads: Reals;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    noteFault(terms.values[s].invalid, isNode && (MASS_COUPLED || !isAmong(held, s)));
    measure(SIZE + s, trials[s].start.hi);
    measure(SIZE + s, high(points[1].values[s]));
    loads[s] = terms.values[s].value;
    if !isAmong(VARYING_CAPACITY, s) {
      loads[s] = subtract(loads[s], trials[s].rate);
    }
  }
  return Sample(trials, loads, terms.slopes);
}

fn checkedTerms(first: Sample, second: Sample, element: Element) -> ElementTerms {
  let points = pointsBetween(first.trials, second.trials, element);
  var terms = elementTerms(points[1]);
  noteFault(elementPassesPole(points[0], points[1]), true);
  for (var s = 0; s < SPECIES; s++) { // unrolled
    noteFault(terms.capacities[s].invalid || terms.flows[s].invalid || terms.drifts[s].invalid, true);
    if isAmong(VARYING_CAPACITY, s) {
      measure(NO_CAPACITY, f32(high(terms.capacities[s].value) <= 0));
    } else {
      terms.capacities[s].value = widen(1);
    }
    let diffusion = high(terms.diffusions[s].value);
    measure(DIFFUSION + s, diffusion);
    measure(NEGATIVE_DIFFUSION + s, min(diffusion, 0));
  }
  return terms;
}

// What the element before the current site adds to the equations of its two nodes, each in its own unit.
fn couple(first: Sample, second: Sample) -> array<Equations, 2> {
  let element = mesh[select(site, 1u, UNIFORM)].element;
  let terms = checkedTerms(first, second, element);
  let ends = array(first, second);
  let ownMasses = array(element.firstMass, element.secondMass);
  let units = array(1, select(element.unitRatio, 1, UNIFORM));
  var parts: array<Equations, 2>;

  for (var s = 0; s < SPECIES; s++) { // unrolled
    var loads = array(first.loads[s], second.loads[s]);
    for (var i = 0; i < 2; i++) { // unrolled
      if isAmong(VARYING_CAPACITY, s) {
        loads[i] = subtract(loads[i], multiply(terms.capacities[s].value, ends[i].trials[s].rate));
      }
      if isAmong(DRIFTING, s) {
        loads[i] = add(loads[i], terms.drifts[s].value);
      }
    }
    // What leaves one node enters the next to the bit, which keeps the mass.
    let flow = weigh(terms.flows[s].value, element.area);
    let inertia = WEIGHTS[0] * high(terms.capacities[s].value);

    for (var i = 0; i < 2; i++) { // unrolled
      const other = 1 - i;
      const inward = f32(1 - 2 * i);
      var load = weigh(loads[i], ownMasses[i]);
      if MASS_COUPLED {
        load = add(load, weigh(loads[other], element.sharedMass));
      }
      parts[i].loads[s] = rescale(load, units[i]);
      parts[i].flows[s] = rescale(flow, inward * units[i]);

      let ownMass = units[i] * ownMasses[i].x;
      let sharedMass = select(0, units[i] * element.sharedMass.x, MASS_COUPLED);
      let area = inward * units[i] * element.area.x;
      let rate = ownMass * high(ends[i].trials[s].rate) + sharedMass * high(ends[other].trials[s].rate);
      var couplings: Vector;
      for (var j = 0; j < SPECIES; j++) { // unrolled
        // The residual's slopes by the element's mean and by its gradient, and the mass terms of each node.
        let byMean = area * terms.flowByValue[s][j] + (ownMass + sharedMass) * terms.driftByValue[s][j] - rate * terms.capacityByValue[s][j];
        let byGradient = area * terms.flowByGradient[s][j] + (ownMass + sharedMass) * terms.driftByGradient[s][j];
        let ownInertia = select(0, inertia, j == s);
        let ofOther = sharedMass * (ownInertia - ends[other].slopes[s][j]);
        parts[i].row.excess[s][j] = ownMass * (ownInertia - ends[i].slopes[s][j]) + ofOther - byMean;
        couplings[j] = byMean / 2 + inward * element.inverseLength.x * byGradient - ofOther;
      }
      if i == 0 {
        parts[i].row.next[s] = couplings;
      } else {
        parts[i].row.previous[s] = couplings;
      }
    }

    // Rounding errors grow as the root of the diffusion's stiffness, and in proportion to any other.
    let perMass = 1 / max(abs(inertia) * (element.firstMass.x + element.sharedMass.x), SMALLEST);
    let excess = parts[0].row.excess[s][s] * perMass;
    measure(STIFFNESS, abs(parts[0].row.next[s][s]) * perMass + excess * excess);
    for (var j = 0; j < SPECIES; j++) { // unrolled
      if j != s {
        let slope = abs(parts[0].row.excess[s][j]) + abs(parts[0].row.next[s][j]);
        measure(TERMS + s, slope * perMass * first.trials[j].start.hi);
      }
    }
  }
  return parts;
}

// A node's equations, from the parts of the elements before it and after it.
fn joinParts(before: Equations, after: Equations) -> Equations {
  var whole = after;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    whole.loads[s] = add(before.loads[s], after.loads[s]);
    whole.flows[s] = add(before.flows[s], after.flows[s]);
    whole.row.value[s] += before.row.value[s];
  }
  whole.row.previous = before.row.previous;
  whole.row.excess = blockSum(before.row.excess, after.row.excess);
  return whole;
}

// The equations at an end of the domain, which has a flux or a value of its own.
fn atEnd(isRight: bool, inner: Equations, trials: Trials) -> Equations {
  let points = pointsAt(trials);
  var terms: NodeTerms;
  if isRight {
    terms = rightEndTerms(points[1]);
    noteFault(rightEndPassesPole(points[0], points[1]), true);
  } else {
    terms = leftEndTerms(points[1]);
    noteFault(leftEndPassesPole(points[0], points[1]), true);
  }
  var equations = inner;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let given = terms.values[s].value;
    noteFault(terms.values[s].invalid, true);
    if isAmong(select(LEFT_DIRICHLET, RIGHT_DIRICHLET, isRight), s) {
      equations.loads[s] = difference(Pair(high(given), low(given)), trials[s].value);
      equations.flows[s] = Real();
      equations.row.previous[s] = Vector();
      equations.row.next[s] = Vector();
      equations.row.excess[s] = identity()[s];
    } else {
      equations.flows[s] = add(inner.flows[s], given);
      equations.row.excess[s] = plusMultiple(inner.row.excess[s], -1, terms.slopes[s]);
    }
  }
  return equations;
}

// The row with the whole residual, which only now is small enough to be rounded to f32.
fn rowOf(equations: Equations) -> Row {
  var row = equations.row;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let loads = equations.loads[s];
    let flows = equations.flows[s];
    row.value[s] += pin(pin(pin(high(loads)) + pin(high(flows))) + pin(low(loads) + low(flows)));
  }
  return row;
}
