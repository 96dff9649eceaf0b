// With u the state before the step and v the trial state, a thread finds at its node
//
//   residual = dt (a (v_xx + v_yy) + r(v)) - WEIGHTS[0] (v - u) - known terms
//
// This alone is computed in Real. The solves that turn it into a correction are in f32. The host generates
// residualOf and withInflows from src/space/plane/rows.ts.
//
// Expects: exact.wgsl, two-float.wgsl, node.wgsl, sizes.wgsl, blocks.wgsl, job.wgsl, nodes.wgsl, terms.wgsl,
//   reaction.wgsl, nodeTerms, nodePassesPole, leftPassesPole, rightPassesPole, bottomPassesPole, topPassesPole,
//   residualOf, withInflows, HAS_SLOPES, GROUP_X, GROUP_Y, SINGULAR, SPECIES, WEIGHTS.

// One species along x or along y: dt a / h^2, and each neighbour's value less the node's.
struct Direction {
  conductance: Real,
  behind: Real,
  ahead: Real,
}

alias Directions = array<array<Direction, 2>, SPECIES>;

fn directionsAt(species: u32, here: Pair) -> array<Direction, 2> {
  // Past a side lies the other side, or the mirror image of the half cell.
  let last = job.nodes - 1u;
  let wraps = job.isPeriodic == vec2u(1u);
  let before = select(place - 1u, select(vec2u(1u), last, wraps), place == vec2u());
  let after = select(place + 1u, select(last - 1u, vec2u(), wraps), place == last);
  let conductances = job.species[species].conductances;
  return array(
    Direction(spread(conductances.xy), riseTo(species, before.x, place.y, here), riseTo(species, after.x, place.y, here)),
    Direction(spread(conductances.zw), riseTo(species, place.x, before.y, here), riseTo(species, place.x, after.y, here)),
  );
}

// Both nodes of an edge round its difference alike, so the rounding creates no mass.
fn riseTo(species: u32, x: u32, y: u32, here: Pair) -> Real {
  let rise = difference(loadState(trialSlot, species, vec2u(x, y)), here);
  return real(pin(high(rise)), low(rise));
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
    let inflows = sideTerms(side, trial);
    terms = withInflows(terms, inflows);
    hasFault = hasFault || sidePassesPole(side, old, trial);
    for (var s = 0; s < SPECIES; s++) { // unrolled
      terms.values[s].invalid = terms.values[s].invalid || inflows.values[s].invalid;
    }
  }
  for (var s = 0; s < SPECIES; s++) { // unrolled
    if isDirichlet(s, sides) {
      terms.byValue[s] = Vector();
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
    if -slopes[s][s] > plain && abs(residual[s]) > SMALL_BESIDE_U * abs(high(trial[s]) * slopes[s][s]) {
      atomicMax(&findings[window].correction[s], magnitudeBits(residual[s] / plain));
    }
  }
}

fn residualHere() -> Vector {
  let sides = sidesHere();
  var old: Point;
  var trial: Point;
  var rates: Point;
  var directions: Directions;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let here = loadState(trialSlot, s, place);
    let before = loadState(slotOf(1u), s, place);
    let known = spread(states[stateIndex(KNOWN_TERMS, s, place)]);
    old[s] = toReal(before);
    trial[s] = toReal(here);
    rates[s] = subtract(multiplyWhole(difference(here, before), -WEIGHTS[0]), known);
    directions[s] = directionsAt(s, here);
  }
  let terms = termsAt(old, trial, sides);
  let whole = residualOf(rates, directions, terms);
  var residual: Vector;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    residual[s] = select(high(whole[s]) + low(whole[s]), 0, isDirichlet(s, sides));
  }
  if !HAS_SLOPES {
    return residual;
  }
  if SINGULAR {
    distrustSlopes(residual, terms.byValue, trial);
  }
  return beginReactionSolve(residual, terms.byValue);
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
