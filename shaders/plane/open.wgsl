// Opens a step. A thread records the state before it at its node, predicts the next, and sums the terms of the step's
// equation that are known. The formulas here are those that no species enters: sources, given fluxes and Dirichlet values.
//
// Expects: exact.wgsl, two-float.wgsl, node.wgsl, records.wgsl, job.wgsl, nodes.wgsl, terms.wgsl, nodeTerms, CHANGES,
//   GROUP_X, GROUP_Y, SPECIES.

fn recordState(species: u32, value: Pair) {
  for (var recording = 0u; recording < recordingCount(); recording++) {
    let row = keptRow(recording, progress[window].stepsBefore + progress[window].step - 1u);
    if row != NOT_KEPT {
      record(row, keptColumn(recording, entryOf(species, place)), vec2f(value.hi, value.lo));
    }
  }
}

// For each species its Dirichlet value, or else what its source and given fluxes add in a step.
fn givenHere(sides: u32) -> Point {
  var given = nodeTerms(Point()).values;
  // From the last side to the first, so that left and right hold the corners.
  for (var rest = sides; rest != 0u; rest ^= 1u << firstLeadingBit(rest)) {
    let side = firstLeadingBit(rest);
    let ofSide = sideTerms(side, Point()).values;
    for (var s = 0; s < SPECIES; s++) { // unrolled
      if isDirichlet(s, 1u << side) {
        given[s] = ofSide[s];
      } else if !isDirichlet(s, sides) {
        given[s].value = add(given[s].value, ofSide[s].value);
        given[s].invalid = given[s].invalid || ofSide[s].invalid;
      }
    }
  }
  var values: Point;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    values[s] = given[s].value;
    if given[s].invalid {
      reportFault();
    }
  }
  return values;
}

fn openStep(species: u32, given: Real, isGivenValue: bool) {
  let newest = loadState(slotOf(1u), species, place);
  recordState(species, newest);
  var past: Node;
  var later = newest;
  // Early in a window the oldest slots hold anything, but neither BDF nor the prediction takes them.
  for (var age = 0; age < CHANGES; age++) { // unrolled
    let earlier = loadState(slotOf((age + 2u) % RING), species, place);
    past.changes[age] = difference(later, earlier);
    later = earlier;
  }
  let length = progress[window].predictorLength;
  let next = advanceAndPredict(past, max(length, 1u) - 1u);
  var trial = plus(newest, select(0, high(next.changes[0]), length > 0u));
  if isGivenValue {
    trial = Pair(high(given), low(given));
  }
  storeState(trialSlot, species, trial);
  let known = subtract(next.knownTerms, given);
  storeState(KNOWN_TERMS, species, Pair(high(known), low(known)));
}

@compute @workgroup_size(GROUP_X, GROUP_Y)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if progress[group.z].stage != OPENING || any(id.xy >= job.nodes) {
    return;
  }
  keepBindings();
  takeNode(group.z, id.xy);
  let sides = sidesHere();
  let given = givenHere(sides);
  for (var s = 0; s < SPECIES; s++) { // unrolled
    openStep(s, given[s], isDirichlet(s, sides));
  }
}
