// The kernel for many windows and large meshes: a thread steps four windows, one in each lane of a vec4f.
//
// It is Thomas's algorithm over storage buffers, bound by memory, so a pass visits each node only once.
// Passes run left and right by turns, and each substitutes back for the pass before it while it
// eliminates for its own. No barriers. The budget counts visits. With SPLITS_PASSES a dispatch can
// stop at any of them, so no mesh is too large for a time slice.
//
// DIRECT is for linear f32 steps so short that one solve is enough. It solves for the change itself,
// with no prediction, keeps the eliminated row where the change would be, and needs no low half of u:
// in BDF2 a node and step cost two loads and two stores. Two-float keeps the row in the change's low half.
//
// Expects: exact.wgsl, two-float.wgsl, bdf.wgsl, job.wgsl, mesh.wgsl, node.wgsl, progress.wgsl, sizes.wgsl,
//   records.wgsl, states.wgsl, time-table.wgsl, Bits, Lanes, Mask, states, CHANGES, DIRECT, FACTORED, RECORDINGS,
//   SPLITS_PASSES, TILE, TRAIL.

// What a pass carries from node to node.
struct Cursor {
  visits: u32,
  // The last pass's, at the node just visited.
  correction: Lanes,
  // The part of that node's change which is stored with its row: with DIRECT what u lost to rounding,
  // and in two-float the low half.
  roundedAway: Lanes,
  // Of the node behind, whose equation is still open.
  sample: Sample,
  opened: Equation,
  factors: Factors,
  // The last row that was eliminated, and about what its correction will be.
  row: Row,
  estimate: Lanes,
  correctionBits: Bits,
  sizeBits: Bits,
}

struct Saved {
  progress: Progress,
  side: u32,
  pending: Bits,
  cursor: Cursor,
}

@group(0) @binding(7) var<storage, read_write> saved: array<Saved>;

var<private> cursor: Cursor;
// The end that this pass starts from.
var<private> side: u32;
// The lanes in which the last pass left rows to substitute in.
var<private> pending: Mask;

fn nodeAt(visit: u32) -> u32 {
  return select(visit, job.nodes - 1u - visit, side == 1u);
}

// The mesh is stored twice, the second time mirrored.
fn siteAt(visit: u32) -> Site {
  return loadSite(side * (job.nodes + 1u) + visit);
}

// The node's change, with the last pass's correction.
fn substitute(index: u32, site: Site) -> Real {
  var next = Lanes(site.factors.mirroredBackward);
  if !FACTORED {
    next = scratch[scratchIndex(index, ROW_PLANE + 1u)];
  }
  let change = loadChange(index, 0u, progress.step);
  if DIRECT {
    cursor.correction = high(change) + select(Lanes(), next, pending) * cursor.correction;
    return widen(cursor.correction);
  }
  if TWO_FLOAT {
    cursor.correction = low(change) + select(Lanes(), next, pending) * cursor.correction;
  } else {
    cursor.correction = select(Lanes(), scratch[scratchIndex(index, ROW_PLANE)] + next * cursor.correction, pending);
  }
  let sum = exactSum(high(change), cursor.correction);
  return choose(real(sum.hi, sum.lo), Real(), isRestarting());
}

// Opens the step at a node, given its value, last change and trail. A lane whose window has ended keeps
// its stored changes while the others go on.
fn openStep(index: u32, site: Site, given: Node) -> Node {
  let node = withEarlierChanges(index, given, progress.step - 1u);
  var next = advanceAndPredict(node, progress.predictorDegree);
  next.knownTerms = withSource(next.knownTerms, index, site);
  // In each ring, the newest entry takes the place of the oldest.
  if CHANGES > 1 {
    storeChange(index, 1u, progress.step, choose(node.changes[CHANGES - 1], node.changes[0], isAt(FRESH)));
  }
  if TRAIL > 0 {
    scratch[trailIndex(index, 0u, progress.step)] = next.trail[0];
  }
  return next;
}

// A pass that opens a step needs the trail, and any other the known terms. The same loads fetch either,
// since lavapipe pays for the loads on both sides of a branch.
fn loadTrailOrKnownTerms(index: u32, isOpening: bool) -> Node {
  var node: Node;
  for (var age = 0; age < TRAIL; age++) { // unrolled
    let known = scratchIndex(index, min(age, PARTS - 1u));
    node.trail[age] = scratch[select(known, trailIndex(index, age, progress.step - 1u), isOpening)];
  }
  node.knownTerms = real(node.trail[0], node.trail[PARTS - 1u]);
  return node;
}

fn visit(index: u32, site: Site) -> Sample {
  let isFresh = isAt(FRESH);
  var node = loadTrailOrKnownTerms(index, any(isFresh));
  node.value = loadValue(index);
  node.changes[0] = substitute(index, site);
  if any(isFresh) {
    let old = node;
    node = openStep(index, site, node);
    node.changes[0] = choose(old.changes[0], node.changes[0], isFresh);
    storeValue(index, Pair(select(old.value.hi, node.value.hi, isFresh), select(old.value.lo, node.value.lo, isFresh)));
    storeKnownTerms(index, node.knownTerms);
  }
  states[changeIndex(index, 0u, progress.step)] = high(node.changes[0]);
  cursor.roundedAway = low(node.changes[0]);
  let here = sample(node, index, site);
  cursor.sizeBits = max(cursor.sizeBits, magnitudeBits(high(toReal(here.value))));
  return here;
}

// DIRECT's visit: u moves by as much of the change as an f32 can take.
fn visitDirectly(index: u32, site: Site) -> Sample {
  let old = states[stateIndex(index, 0u)];
  let change = high(substitute(index, site));
  let value = pin(select(old, old + change, isAt(FRESH)));
  states[stateIndex(index, 0u)] = value;
  var node: Node;
  node.changes[0] = widen(pin(value - old));
  cursor.roundedAway = change - high(node.changes[0]);
  return sampleAt(Pair(value, Lanes()), negate(openStep(index, site, node).knownTerms), index, site);
}

// Eliminates and stores the row of the node behind. `roundedAway` is that node's, and the cursor's is the next one's.
fn keepRow(index: u32, equation: Equation, roundedAway: Lanes) {
  var row = eliminate(cursor.row, equation, cursor.factors);
  // The product saves a load, but lacks a fixed reaction's slope. Two-float needs the very factor that will substitute.
  var next = select(row.next, equation.toNext * cursor.factors.inversePivot, FACTORED && !TWO_FLOAT);
  if cursor.visits == 1u && job.dirichlet[side] == 1u {
    row = Row(cursor.row.value, Lanes(), Lanes(), Lanes(1));
    next = Lanes();
  }
  if !FACTORED {
    scratch[scratchIndex(index, ROW_PLANE + 1u)] = next;
  }
  if DIRECT || TWO_FLOAT {
    // Back substitution then gives the correction plus what was rounded away, for one store and one load.
    let value = roundedAway + select(Lanes(), row.value - next * cursor.roundedAway, isWorking());
    states[changeIndex(index, 0u, progress.step) + (PARTS - 1u) * TILE] = value;
  } else {
    scratch[scratchIndex(index, ROW_PLANE)] = row.value;
  }
  if DIRECT {
    cursor.estimate = row.value;
  } else {
    // The verdict cannot wait for the back substitution. Its mirror image gives a result of the same size.
    cursor.estimate = row.value + next * cursor.estimate;
  }
  cursor.row = row;
  cursor.correctionBits = max(cursor.correctionBits, correctionBitsAt(cursor.estimate, cursor.sample));
}

fn sweep(stop: u32) {
  for (; cursor.visits < stop; cursor.visits++) {
    let site = siteAt(cursor.visits);
    let roundedAwayBehind = cursor.roundedAway;
    var here: Sample;
    if DIRECT {
      here = visitDirectly(nodeAt(cursor.visits), site);
    } else {
      here = visit(nodeAt(cursor.visits), site);
    }
    let left = contribution(cursor.sample, site.element.masses);
    let right = contribution(here, site.element.masses);
    let equations = couple(array(cursor.opened, alone(here, site)), left, right, site.element);
    // The first node has none behind it. The next visit overwrites what it keeps.
    keepRow(nodeAt(max(cursor.visits, 1u) - 1u), equations[0], roundedAwayBehind);
    cursor.sample = here;
    cursor.opened = equations[1];
    cursor.factors = site.factors;
  }
  cursor.sizeBits = withFaults(cursor.sizeBits);
}

// Completes the equation at whichever end the pass has just visited.
fn closeEnd() {
  let isFirst = cursor.visits == 1u;
  let end = select(1u - side, side, isFirst);
  cursor.opened = atEnd(end, cursor.opened, cursor.sample);
  if isFirst {
    cursor.row = Row(select(Lanes(), high(cursor.opened.loads), job.dirichlet[end] == 1u), Lanes(), Lanes(), Lanes());
    cursor.estimate = Lanes();
    cursor.correctionBits = Bits();
  } else {
    keepRow(nodeAt(job.nodes - 1u), cursor.opened, cursor.roundedAway);
    finishPass();
  }
}

// Records the nodes of the visits from `start` on. Apart from the sweep, it costs the other nodes nothing.
fn recordVisited(recording: u32, start: u32) {
  var rows: Bits;
  for (var lane = 0; lane < 4; lane++) { // unrolled
    rows[lane] = select(NOT_KEPT, keptRow(recording, stepsBehind()[lane]), isAt(FRESH)[lane]);
  }
  if all(rows == Bits(NOT_KEPT)) {
    return;
  }
  let ends = vec2u(nodeAt(start), nodeAt(cursor.visits - 1u));
  let stop = columnsBefore(recording, max(ends.x, ends.y) + 1u);
  for (var column = columnsBefore(recording, min(ends.x, ends.y)); column < stop; column++) {
    let value = loadValue(keptEntry(recording, column));
    for (var lane = 0; lane < 4; lane++) { // unrolled
      record(rows[lane], column, vec2f(value.hi[lane], value.lo[lane]));
    }
  }
}

fn finishPass() {
  side = 1u - side;
  pending = isWorking();
  endPass(cursor.correctionBits, cursor.sizeBits, Lanes(1));
  cursor = Cursor();
}

@compute @workgroup_size(TILE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  openSlot(id.x);
  progress = saved[slot].progress;
  side = saved[slot].side;
  pending = Mask(saved[slot].pending);
  if SPLITS_PASSES {
    cursor = saved[slot].cursor;
  }

  // One pass after the last step does nothing but substitute.
  var budget = job.budget;
  while budget > 0u && any(stepsLeft() + Bits(pending) > Bits()) {
    beginPass();
    loadTime(progress.step);
    let start = cursor.visits;
    sweep(select(min(start + budget, job.nodes), 1u, start == 0u));
    budget -= cursor.visits - start;
    for (var k = 0u; RECORDINGS > 0 && k < recordingCount(); k++) {
      recordVisited(k, start);
    }
    if cursor.visits == 1u || cursor.visits == job.nodes {
      closeEnd();
    }
  }
  saved[slot].progress = progress;
  saved[slot].side = side;
  saved[slot].pending = Bits(pending);
  if SPLITS_PASSES {
    saved[slot].cursor = cursor;
  }
  report(max(stepsLeft(), Bits(pending)), budget);
}
