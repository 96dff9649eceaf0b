// The mesh and what depends on x alone. Each vec2f is a pair, hi and then lo.
//
// Expects: two-float.wgsl, job.wgsl, node.wgsl, ADVECTS, FACTORED, MASS_COUPLED, MASS_VARIES, SPACE_COLUMNS,
//   STORED_COLUMNS.

// One entry of both mass matrices: C, which holds the heat capacity and multiplies u', and M, which multiplies g.
struct Masses {
  capacity: vec2f,
  forcing: vec2f,
}

// K's two entries for an element are -(conductance - drift) in its left row and -(conductance + drift) in its right.
struct Element {
  conductance: vec2f,
  drift: vec2f,
  masses: Masses,
}

// Thomas's algorithm for a matrix that never changes, worked out by the host in float64:
//
//   y_i = inversePivot b_i + forward y_(i-1)        x_i = y_i + backward x_(i+1)
struct Factors {
  inversePivot: f32,
  forward: f32,
  // `backward` of the elimination that runs the other way.
  mirroredBackward: f32,
  backward: f32,
}

// All that belongs to one node.
struct Site {
  factors: Factors,
  // The one before the node.
  element: Element,
  masses: Masses,
  columns: array<vec2f, STORED_COLUMNS>,
}

// The nodes from left to right, an empty site that pads a scan's last run, and the nodes from right to left.
@group(0) @binding(1) var<storage> mesh: array<Site>;

var<private> spaceValues: array<vec2f, STORED_COLUMNS>;

fn spaceColumn(index: u32) -> Real {
  return spread(spaceValues[index]);
}

// Field by field, so that what this kernel does not use is neither loaded nor given a register.
fn loadSite(index: u32) -> Site {
  var site: Site;
  site.element.conductance = mesh[index].element.conductance;
  if ADVECTS {
    site.element.drift = mesh[index].element.drift;
  }
  if FACTORED {
    site.factors = mesh[index].factors;
  }
  if MASS_VARIES {
    site.masses = mesh[index].masses;
    site.element.masses = mesh[index].element.masses;
  }
  for (var i = 0; i < SPACE_COLUMNS; i++) { // unrolled
    site.columns[i] = mesh[index].columns[i];
  }
  return site;
}

// Finite differences never use g at a Dirichlet node, where it may well have no value.
fn usesForcing(node: u32) -> bool {
  let isHeld = (node == 0u && job.dirichlet[0] == 1u) || (node == job.nodes - 1u && job.dirichlet[1] == 1u);
  return node < job.nodes && (MASS_COUPLED || !isHeld);
}
