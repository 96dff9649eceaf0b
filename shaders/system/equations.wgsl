// The equations of one BDF step of a system, element by element. The unknown is the step's change d. The residual
// is in Real and Newton's matrix in f32, and a pass solves with it for a correction of d.
//
// This file gathers the terms and checks them. What they add to the rows is written in src/space/line/rows.ts,
// from which the host generates nodeValues, elementRows and withInflows.
//
// Expects: exact.wgsl, two-float.wgsl, blocks.wgsl, node.wgsl, progress.wgsl, sizes.wgsl, rows.wgsl,
//   terms.wgsl, verdict.wgsl, elementPassesPole, elementRows, elementTerms, leftEndPassesPole, leftEndTerms,
//   nodePassesPole, nodeTerms, nodeValues, rightEndPassesPole, rightEndTerms, withInflows, ELEMENT_TERMS,
//   LEFT_DIRICHLET, MASS_COUPLED, RIGHT_DIRICHLET, SPECIES, UNIFORM, VARYING_CAPACITY, WEIGHTS.

// One species at a node: u before the step, u + d, and BDF's approximation of -dt u'.
struct Trial {
  start: Pair,
  value: Pair,
  rate: Real,
}

alias Trials = array<Trial, SPECIES>;

// What the mass matrix multiplies at a node, in the residual and in Newton's matrix. For a species that is not
// among VARYING_CAPACITY, both include the rate.
struct NodeValues {
  load: Reals,
  loadMatrix: Block,
}

struct Sample {
  trials: Trials,
  values: NodeValues,
}

// A node's equations, or one element's part of them. The flows are summed apart, since they all but cancel.
struct Equations {
  loads: Reals,
  flows: Reals,
  // The row's value is what elimination has added to the residual, beside the loads and the flows.
  row: Row,
}

fn trialOf(node: Node) -> Trial {
  let rate = subtract(multiplyWhole(node.changes[0], -WEIGHTS[0]), node.knownTerms);
  return Trial(node.value, plusChange(node.value, node.changes[0]), rate);
}

// The formulas' arguments before the step, and at the trial values.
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

// Evaluates and checks the terms of the node at the current site.
fn sample(trials: Trials) -> Sample {
  let points = pointsAt(trials);
  let terms = nodeTerms(points[1]);
  // Finite volumes never use a load at a Dirichlet node, where it may well have no value.
  let held = select(0u, LEFT_DIRICHLET, site == 0u) | select(0u, RIGHT_DIRICHLET, site == elementCount());
  let isNode = site <= elementCount();
  // No solution passes through a pole, but Newton's method can leap one and find a root beyond it.
  noteFault(nodePassesPole(points[0], points[1]), isNode && (MASS_COUPLED || held != (1u << SPECIES) - 1u));
  for (var s = 0; s < SPECIES; s++) { // unrolled
    noteFault(terms.values[s].invalid, isNode && (MASS_COUPLED || !isAmong(held, s)));
    measure(SIZE + s, trials[s].start.hi);
    measure(SIZE + s, high(points[1].values[s]));
  }
  return Sample(trials, nodeValues(trials, terms));
}

fn checkTerms(given: ElementTerms) {
  for (var s = 0; s < SPECIES; s++) { // unrolled
    for (var k = 0; k < ELEMENT_TERMS; k++) { // unrolled
      noteFault(given.terms[k].values[s].invalid, true);
    }
    measure(NO_CAPACITY, f32(capacityOf(given, s) <= 0));
    let diffusion = high(given.diffusions[s].value);
    measure(DIFFUSION + s, diffusion);
    measure(NEGATIVE_DIFFUSION + s, min(diffusion, 0));
  }
}

fn capacityOf(given: ElementTerms, species: u32) -> f32 {
  return select(1, high(given.terms[0].values[species].value), isAmong(VARYING_CAPACITY, species));
}

// What the element before the current site adds to the equations of its two nodes, each in that node's unit.
fn couple(first: Sample, second: Sample) -> array<Equations, 2> {
  let element = mesh[select(site, 1u, UNIFORM)].element;
  let points = pointsBetween(first.trials, second.trials, element);
  let given = elementTerms(points[1]);
  noteFault(elementPassesPole(points[0], points[1]), true);
  checkTerms(given);
  let parts = elementRows(element, given.terms, first, second);

  // Rounding errors grow as the root of the diffusion's stiffness, and in proportion to any other.
  let row = parts[0].row;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let inertia = WEIGHTS[0] * abs(capacityOf(given, s)) * (element.firstMass.x + element.sharedMass.x);
    let perInertia = 1 / max(inertia, SMALLEST);
    let rowSum = row.rowSum[s][s] * perInertia;
    measure(STIFFNESS, abs(row.next[s][s]) * perInertia + rowSum * rowSum);
    for (var j = 0; j < SPECIES; j++) { // unrolled
      if j != s {
        measure(TERMS + s, (abs(row.rowSum[s][j]) + abs(row.next[s][j])) * perInertia * first.trials[j].start.hi);
      }
    }
  }
  return parts;
}

// A node's equations, from the parts of the elements before it and after it.
fn joinParts(before: Equations, after: Equations) -> Equations {
  var whole = after;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    whole.loads[s] = accumulate(before.loads[s], after.loads[s]);
    whole.flows[s] = accumulate(before.flows[s], after.flows[s]);
    whole.row.value[s] += before.row.value[s];
  }
  whole.row.previous = before.row.previous;
  whole.row.rowSum = blockSum(before.row.rowSum, after.row.rowSum);
  return whole;
}

// The equations at an end of the domain, which has a flux or a value of its own.
fn atEnd(isRight: bool, inner: Equations, trials: Trials) -> Equations {
  let points = pointsAt(trials);
  var terms: Term;
  if isRight {
    terms = rightEndTerms(points[1]);
    noteFault(rightEndPassesPole(points[0], points[1]), true);
  } else {
    terms = leftEndTerms(points[1]);
    noteFault(leftEndPassesPole(points[0], points[1]), true);
  }
  var equations = withInflows(inner, terms);
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let given = terms.values[s].value;
    noteFault(terms.values[s].invalid, true);
    if isAmong(select(LEFT_DIRICHLET, RIGHT_DIRICHLET, isRight), s) {
      equations.loads[s] = difference(Pair(high(given), low(given)), trials[s].value);
      equations.flows[s] = Real();
      equations.row.previous[s] = Vector();
      equations.row.next[s] = Vector();
      equations.row.rowSum[s] = identity()[s];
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
