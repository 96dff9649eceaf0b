// Where a node's numbers lie in storage: [tile][node][plane][slot in the tile], so that neighbouring
// threads touch neighbouring words. A Real takes PARTS planes.
//
// The past is kept in rings, which turn by one place a step. A step then writes one entry, and moves none.
//
// Expects: exact.wgsl, two-float.wgsl, job.wgsl, node.wgsl, Lanes, CHANGES, SCRATCH_PLANES, STATE_PLANES,
//   TILE, TRAIL.

// What travels to and from the host: u as a pair, the current step's change, and a ring of earlier changes.
@group(0) @binding(3) var<storage, read_write> states: array<Lanes>;
// What stays on the device: the known terms, the predictor's ring, and Thomas's eliminated row.
@group(0) @binding(4) var<storage, read_write> scratch: array<Lanes>;

const PARTS = select(1u, 2u, TWO_FLOAT);
const CHANGES_PLANE = 2u;
const TRAIL_PLANE = PARTS;
const ROW_PLANE = TRAIL_PLANE + TRAIL;

fn planeIndex(node: u32, plane: u32, planes: u32) -> u32 {
  return (slot / TILE * job.nodes * planes + plane) * TILE + slot % TILE + node * (planes * TILE);
}

fn stateIndex(node: u32, plane: u32) -> u32 {
  return planeIndex(node, plane, STATE_PLANES);
}

fn scratchIndex(node: u32, plane: u32) -> u32 {
  return planeIndex(node, plane, SCRATCH_PLANES);
}

// The place in a ring of the entry that has this age while this step is being taken.
fn ringPlace(age: u32, step: u32, length: u32) -> u32 {
  let places = max(length, 1u);
  return (age + places - step % places) % places;
}

// The change of age 0 is the current step's.
fn changeIndex(node: u32, age: u32, step: u32) -> u32 {
  let place = select(1u + ringPlace(max(age, 1u) - 1u, step, CHANGES - 1), 0u, age == 0u);
  return stateIndex(node, CHANGES_PLANE + PARTS * place);
}

fn trailIndex(node: u32, age: u32, step: u32) -> u32 {
  return scratchIndex(node, TRAIL_PLANE + ringPlace(age, step, TRAIL));
}

fn loadValue(node: u32) -> Pair {
  return Pair(states[stateIndex(node, 0u)], states[stateIndex(node, 1u)]);
}

fn storeValue(node: u32, value: Pair) {
  states[stateIndex(node, 0u)] = value.hi;
  states[stateIndex(node, 1u)] = value.lo;
}

fn loadChange(node: u32, age: u32, step: u32) -> Real {
  let at = changeIndex(node, age, step);
  if TWO_FLOAT {
    return real(states[at], states[at + TILE]);
  }
  return widen(states[at]);
}

fn storeChange(node: u32, age: u32, step: u32, change: Real) {
  let at = changeIndex(node, age, step);
  states[at] = high(change);
  if TWO_FLOAT {
    states[at + TILE] = low(change);
  }
}

fn loadKnownTerms(node: u32) -> Real {
  let at = scratchIndex(node, 0u);
  if TWO_FLOAT {
    return real(scratch[at], scratch[at + TILE]);
  }
  return widen(scratch[at]);
}

fn storeKnownTerms(node: u32, known: Real) {
  let at = scratchIndex(node, 0u);
  scratch[at] = high(known);
  if TWO_FLOAT {
    scratch[at + TILE] = low(known);
  }
}

// A node with its earlier changes, as they are while this step is being taken.
fn withEarlierChanges(node: u32, given: Node, step: u32) -> Node {
  var whole = given;
  for (var age = 1; age < CHANGES; age++) { // unrolled
    whole.changes[age] = loadChange(node, age, step);
  }
  return whole;
}

// The same, and with its trail.
fn withPast(node: u32, given: Node, step: u32) -> Node {
  var whole = withEarlierChanges(node, given, step);
  for (var age = 0; age < TRAIL; age++) { // unrolled
    whole.trail[age] = scratch[trailIndex(node, age, step)];
  }
  return whole;
}

fn loadNode(node: u32, step: u32) -> Node {
  var present: Node;
  present.value = loadValue(node);
  present.changes[0] = loadChange(node, 0u, step);
  present.knownTerms = loadKnownTerms(node);
  return withPast(node, present, step);
}

fn storeNode(node: u32, step: u32, whole: Node) {
  storeValue(node, whole.value);
  storeKnownTerms(node, whole.knownTerms);
  for (var age = 0; age < CHANGES; age++) { // unrolled
    storeChange(node, age, step, whole.changes[age]);
  }
  for (var age = 0; age < TRAIL; age++) { // unrolled
    scratch[trailIndex(node, age, step)] = whole.trail[age];
  }
}
