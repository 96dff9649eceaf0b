// With u the state before the step and v the trial state, a thread finds at its node
//
//   residual = dt (a (v_xx + v_yy) + r(v)) - WEIGHTS[0] (v - u) - known terms
//
// This alone is computed in Real. The solves that turn it into a correction are in f32.
//
// Expects: exact.wgsl, two-float.wgsl, node.wgsl, blocks.wgsl, job.wgsl, nodes.wgsl, terms.wgsl, reaction.wgsl,
//   nodeTerms, nodePassesPole, leftPassesPole, rightPassesPole, bottomPassesPole, topPassesPole, HAS_SLOPES,
//   GROUP_X, GROUP_Y, SINGULAR, SPECIES, WEIGHTS.

// A correction this small beside the value is far above its rounding, and within the reach of its slope.
const SMALL_BESIDE_VALUE = select(1e-2, 1e-6, TWO_FLOAT);

// dt a (v_xx + v_yy). Both nodes of an edge round its difference alike, so the rounding creates no mass.
fn diffusionAt(species: u32, here: Pair) -> Real {
  // Past a side lies the other side, or the mirror image of the half cell.
  let last = job.nodes - 1u;
  let wraps = job.isPeriodic == vec2u(1u);
  let before = select(place - 1u, select(vec2u(1u), last, wraps), place == vec2u());
  let after = select(place + 1u, select(last - 1u, vec2u(), wraps), place == last);
  let conductances = job.species[species].conductances;
  let inX = secondDifference(species, vec2u(before.x, place.y), here, vec2u(after.x, place.y));
  let inY = secondDifference(species, vec2u(place.x, before.y), here, vec2u(place.x, after.y));
  return add(multiply(inX, realFrom(conductances.xy)), multiply(inY, realFrom(conductances.zw)));
}

fn secondDifference(species: u32, before: vec2u, here: Pair, after: vec2u) -> Real {
  let behind = difference(loadState(trialSlot, species, before), here);
  let ahead = difference(loadState(trialSlot, species, after), here);
  let sum = add(real(pin(high(behind)), low(behind)), real(pin(high(ahead)), low(ahead)));
  return real(pin(high(sum)), low(sum));
}

fn sidePassesPole(side: u32, old: Point, trial: Point) -> bool {
  switch side {
    case 0u: { return leftPassesPole(old, trial); }
    case 1u: { return rightPassesPole(old, trial); }
    case 2u: { return bottomPassesPole(old, trial); }
    default: { return topPassesPole(old, trial); }
  }
}

// The reaction, with the fluxes of the node's sides. A Dirichlet entry has none of them.
fn termsAt(old: Point, trial: Point, sides: u32) -> Terms {
  var terms = nodeTerms(trial);
  // No solution passes through a pole, but Newton's method can leap one and find a root beyond it.
  var hasFault = nodePassesPole(old, trial);
  for (var rest = sides; rest != 0u; rest &= rest - 1u) {
    let side = firstTrailingBit(rest);
    let flux = sideTerms(side, trial);
    hasFault = hasFault || sidePassesPole(side, old, trial);
    for (var s = 0; s < SPECIES; s++) { // unrolled
      terms.values[s].value = add(terms.values[s].value, flux.values[s].value);
      terms.values[s].invalid = terms.values[s].invalid || flux.values[s].invalid;
      terms.slopes[s] = plusMultiple(terms.slopes[s], 1, flux.slopes[s]);
    }
  }
  for (var s = 0; s < SPECIES; s++) { // unrolled
    if isDirichlet(s, sides) {
      terms.slopes[s] = Vector();
    } else {
      hasFault = hasFault || terms.values[s].invalid;
    }
  }
  if hasFault {
    reportFault();
  }
  return terms;
}

// Beside a singularity, as of -sqrt(u) at 0, a huge slope makes the correction tiny however far off the root is.
// So where a correction is not small beside the value itself, it counts as it would be without the slope.
fn distrustSlopes(residual: Vector, slopes: Block, trial: Point) {
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let plain = job.species[s].lowestEigenvalue;
    if -slopes[s][s] > plain && abs(residual[s]) > SMALL_BESIDE_VALUE * abs(high(trial[s]) * slopes[s][s]) {
      atomicMax(&findings[window].correction[s], orderedBits(residual[s] / plain));
    }
  }
}

fn residualHere() -> Vector {
  let sides = sidesHere();
  var old: Point;
  var trial: Point;
  var linear: Point;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let here = loadState(trialSlot, s, place);
    let before = loadState(slotOf(1u), s, place);
    let known = realFrom(states[stateIndex(KNOWN_TERMS, s, place)]);
    old[s] = toReal(before);
    trial[s] = toReal(here);
    linear[s] = subtract(diffusionAt(s, here), add(multiplyWhole(difference(here, before), WEIGHTS[0]), known));
  }
  let terms = termsAt(old, trial, sides);
  var residual: Vector;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    residual[s] = select(high(add(linear[s], terms.values[s].value)), 0, isDirichlet(s, sides));
  }
  if !HAS_SLOPES {
    return residual;
  }
  if SINGULAR {
    distrustSlopes(residual, terms.slopes, trial);
  }
  return beginReactionSolve(residual, terms.slopes);
}

@compute @workgroup_size(GROUP_X, GROUP_Y)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if progress[group.z].stage >= FINISHED || any(id.xy >= 4u * job.tiles) {
    return;
  }
  keepBindings();
  takeNode(group.z, id.xy);
  // The padding is cleared every time, since a failed window may have left NaN there.
  var residual: Vector;
  if all(place < job.nodes) {
    residual = residualHere();
  }
  for (var s = 0; s < SPECIES; s++) { // unrolled
    field[fieldIndex(s)] = residual[s];
  }
}
