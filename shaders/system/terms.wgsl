// The equation's terms, and the mesh on which they are taken. The host generates from the user's formulas:
//
//   fn nodeTerms(point: Point) -> Term                 and likewise leftEndTerms and rightEndTerms
//   fn elementTerms(point: Point) -> ElementTerms
//   fn nodePassesPole(start: Point, end: Point) -> Mask    and likewise for element, leftEnd and rightEnd
//
// Each species is divided by a power of two of its own, and its equation by a factor that brings its capacity
// near 1 and holds the step's length. A slope block has a row for each term and a column for each species.
//
// Expects: two-float.wgsl, blocks.wgsl, job.wgsl, node.wgsl, Checked, ELEMENT_TERMS, PERIODIC, SPECIES, STORED_COLUMNS.

alias Reals = array<Real, SPECIES>;
alias Values = array<Checked, SPECIES>;

// At a node the gradients are not used.
struct Point {
  values: Reals,
  gradients: Reals,
}

// A term of each species' equation, with its slopes. A node's term is reaction plus source. An end's is the
// inward flux, or for a Dirichlet species its value.
struct Term {
  values: Values,
  byValue: Block,
  byGradient: Block,
}

// The capacity comes first among the terms. A diffusion is only there to have its sign checked.
struct ElementTerms {
  terms: array<Term, ELEMENT_TERMS>,
  diffusions: Values,
}

// Each vec2f is a pair, hi and then lo. An element's masses and area are in a unit of its own, which is also
// that of its first node's equations, so that neither a sphere's centre nor a graded mesh leaves f32's range.
struct Element {
  firstMass: vec2f,
  sharedMass: vec2f,
  secondMass: vec2f,
  area: vec2f,
  inverseLength: vec2f,
  // This element's unit over the next one's: a power of two.
  unitRatio: f32,
}

// A node with the element before it. The columns in x are the node's, and then the element's.
struct Site {
  element: Element,
  columns: array<vec2f, STORED_COLUMNS>,
}

// One more than the nodes: the last closes a ring, and is empty on a line with ends.
@group(0) @binding(1) var<storage> mesh: array<Site>;

var<private> site: u32;

fn spaceColumn(index: u32) -> Real {
  return spread(mesh[site].columns[index]);
}

// A state lists the species one after another.
fn nodeCount() -> u32 {
  return job.nodes / SPECIES;
}

fn elementCount() -> u32 {
  return nodeCount() - select(1u, 0u, PERIODIC);
}

fn entryOf(species: u32, node: u32) -> u32 {
  return species * nodeCount() + node;
}

// A set of species has a bit for each.
fn isAmong(members: u32, species: u32) -> bool {
  return ((members >> species) & 1u) == 1u;
}
