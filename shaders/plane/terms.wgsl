// The inputs of the formulas at a thread's node, and the sides that it lies on.
//
// Expects: two-float.wgsl, node.wgsl, blocks.wgsl, job.wgsl, nodes.wgsl, Checked, leftTerms, rightTerms, bottomTerms,
//   topTerms, CONSTANTS, FIRST_CONSTANT, NODE_COLUMNS, SPECIES.

// The argument of the formulas, and what they give for each species: a term, and its slope by each species.
alias Point = array<Real, SPECIES>;

struct Terms {
  values: array<Checked, SPECIES>,
  byValue: Block,
}

// What the formulas have of x and y alone: NODE_COLUMNS columns over all nodes, then those along one side each.
@group(0) @binding(6) var<storage> spaceColumns: array<vec2f>;
// For each window, the formulas' constants.
@group(0) @binding(7) var<storage> windowValues: array<vec2f>;
// [window][column][step]: what the formulas have of t alone.
@group(0) @binding(8) var<storage> times: array<vec2f>;

var<private> placeOnSide: u32;

// Not every formula reads these, and a binding that is never named is left out of the layout.
fn keepBindings() {
  _ = &spaceColumns;
  _ = &windowValues;
  _ = &times;
}

// The sides on which the node lies, as bits like those of `dirichletSides`.
fn sidesHere() -> u32 {
  let first = select(vec2u(), vec2u(1u, 4u), place == vec2u());
  let last = select(vec2u(), vec2u(2u, 8u), place + 1u == job.nodes);
  let sides = (first + last) * (1u - job.isPeriodic);
  return sides.x + sides.y;
}

fn isDirichlet(species: u32, sides: u32) -> bool {
  return (job.species[species].dirichletSides & sides) != 0u;
}

fn sideTerms(side: u32, point: Point) -> Terms {
  placeOnSide = select(place.x, place.y, side < 2u);
  switch side {
    case 0u: { return leftTerms(point); }
    case 1u: { return rightTerms(point); }
    case 2u: { return bottomTerms(point); }
    default: { return topTerms(point); }
  }
}

fn formulaConstant(index: u32) -> Real {
  return spread(windowValues[window * CONSTANTS + FIRST_CONSTANT + index]);
}

fn timeColumn(index: u32) -> Real {
  let start = ((job.firstWindow + window) * job.timeColumns + index) * job.batchSteps;
  return spread(times[start + progress[window].step - 1u]);
}

fn spaceColumn(index: u32) -> Real {
  if index < NODE_COLUMNS {
    return spread(spaceColumns[entryOf(index, place)]);
  }
  let start = entryOf(NODE_COLUMNS, vec2u()) + (index - NODE_COLUMNS) * max(job.nodes.x, job.nodes.y);
  return spread(spaceColumns[start + placeOnSide]);
}
