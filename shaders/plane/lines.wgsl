// Tridiagonal solves along all lines of one direction. With H and V the two directions' matrices, they commute, so
// a whole cycle of alternating directions with the shifts p_0, p_1, ... is one sum of products:
//
//   (H + V)^-1  ~  sum_j (2 / p_j) F_j(V) F_j(H),      F_j = T_j (1 - 2 T_j-1) ... (1 - 2 T_0),   T_j(H) = p_j (H + p_j)^-1
//
// So it takes two dispatches, however many shifts there are: one writes every F_j(H) r, and one sums over j.
//
// A thread holds a run of RUN nodes of four neighbouring lines in registers, and SEGMENTS threads span those lines.
// T is applied by elimination from both ends at once, x_i = weight_i (forward_i + backward_i - b_i), with
//
//   forward_i = b_i + fromBefore_i forward_i-1,         backward_i = b_i + fromAfter_i backward_i+1
//
// A thread finds what its run alone passes on, and after one barrier gathers what the other runs pass to it.
// The runs form a ring. The factors cut it at a line's ends, unless the line is periodic.
//
// Expects: job.wgsl, BUNDLES, RUN, SEGMENTS, SPECIES.

alias Run = array<vec4f, RUN>;

struct Outflow {
  forward: vec4f,
  backward: vec4f,
}

// A shift's part of `factors`: a heading (1 / p, how many runs away a value still counts, what further turns of the
// ring multiply by), the products of (fromBefore, fromAfter) over each run, and by [node of a run][segment]
// (fromBefore, fromAfter, weight).
const SHIFT_LENGTH = 1u + SEGMENTS * (1u + RUN);
const THREADS = SEGMENTS * BUNDLES;

@group(0) @binding(1) var<storage> progress: array<Progress>;
// As in nodes.wgsl, four nodes of a row at a time.
@group(0) @binding(4) var<storage, read_write> field: array<vec4f>;
@group(0) @binding(6) var<storage> factors: array<vec4f>;
// [window][species][shift][y][x] of tiles, whose columns are rows of nodes. Both directions move whole tiles.
@group(0) @binding(7) var<storage, read_write> terms: array<mat4x4f>;

// Shifts use the two halves by turns, so that one barrier each is enough.
var<workgroup> outflows: array<Outflow, 2 * THREADS>;

// Which run of its lines this thread holds, and which bundle of four lines within the workgroup.
var<private> segment: u32;
var<private> bundle: u32;

// The first shift and the number of shifts, for the window and species of a workgroup.
fn cycleOf(group: vec3u) -> vec2u {
  let species = job.species[group.y];
  return job.cycles[species.firstCycle + min(progress[group.z].damping, species.deepest)].xy;
}

// Of the tile's first row. The others follow job.tiles.x apart.
fn tileInField(group: vec3u, tile: vec2u) -> u32 {
  return ((group.z * SPECIES + group.y) * job.tiles.y + tile.y) * 4u * job.tiles.x + tile.x;
}

fn tileInTerms(group: vec3u, turn: u32, tile: vec2u) -> u32 {
  return (((group.z * SPECIES + group.y) * job.mostShifts + turn) * job.tiles.y + tile.y) * job.tiles.x + tile.x;
}

fn headingOf(shift: u32) -> vec4f {
  return factors[shift * SHIFT_LENGTH];
}

// What enters this thread's run from either end.
fn gather(shift: u32, first: u32) -> Outflow {
  let heading = headingOf(shift);
  let products = shift * SHIFT_LENGTH + 1u;
  var inflow: Outflow;
  for (var distance = u32(heading.y); distance > 0u; distance--) {
    let before = segment + select(0u, SEGMENTS, segment < distance) - distance;
    let after = segment + distance - select(0u, SEGMENTS, segment + distance >= SEGMENTS);
    inflow.forward = outflows[first + before].forward + factors[products + before].x * inflow.forward;
    inflow.backward = outflows[first + after].backward + factors[products + after].y * inflow.backward;
  }
  return Outflow(heading.z * inflow.forward, heading.z * inflow.backward);
}

// T b, for the shift of this number. All threads of the workgroup call it together.
fn applyShift(shift: u32, b: Run) -> Run {
  var runFactors: Run;
  for (var i = 0; i < RUN; i++) { // unrolled
    runFactors[i] = factors[shift * SHIFT_LENGTH + 1u + (1u + i) * SEGMENTS + segment];
  }
  var flow: Outflow;
  for (var i = 0; i < RUN; i++) { // unrolled
    flow.forward = b[i] + runFactors[i].x * flow.forward;
    flow.backward = b[RUN - 1 - i] + runFactors[RUN - 1 - i].y * flow.backward;
  }
  let first = (shift % 2u) * THREADS + bundle * SEGMENTS;
  outflows[first + segment] = flow;
  workgroupBarrier();

  flow = gather(shift, first);
  var x: Run;
  for (var i = 0; i < RUN; i++) { // unrolled
    x[i] = runFactors[i].x * flow.forward;
    flow.forward = b[i] + x[i];
  }
  for (var i = RUN - 1; i >= 0; i--) { // unrolled
    flow.backward = b[i] + runFactors[i].y * flow.backward;
    x[i] = runFactors[i].z * (x[i] + flow.backward);
  }
  return x;
}
