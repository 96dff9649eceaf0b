// What a fine kernel reads and writes. The host puts the run's constants (ORDER, TILE, ...) ahead of this.
//
// A slot is what one Lanes value holds: one window, or four. States lie tile by tile, with the slots of a
// tile side by side, so that neighbouring threads touch neighbouring words.

struct Job {
  // Always 0; see pin().
  zero: u32,
  nodes: u32,
  slots: u32,
  firstTile: u32,
  // How much work this dispatch may do, in the kernel's own unit.
  budget: u32,
  // The error allowed in a step, and the share of a correction that an f32 solve gets wrong.
  tolerance: f32,
  contraction: f32,
  endsVary: u32,
  // For the left end and the right: the Robin coefficient as hi and lo, and whether it is Dirichlet.
  leaks: vec4f,
  dirichlet: vec2u,
  stepStride: u32,
  nodeStride: u32,
  frameRows: u32,
  frameColumns: u32,
}

// Not a uniform buffer: lavapipe would compile the kernel again for each new budget.
struct Orders {
  job: Job,
  // [steps, frame phase, then pairs: left end, right end, the formula's constants][slot]
  windows: array<Bits>,
}

@group(0) @binding(0) var<storage> orders: Orders;
// [node][a Site]
@group(0) @binding(1) var<storage> mesh: array<vec4f>;
// [step][pairs: the columns in t, then the ends if they vary][slot]
@group(0) @binding(2) var<storage> times: array<Lanes>;
// [tile][node][plane][slot in the tile]
@group(0) @binding(3) var<storage, read_write> states: array<Lanes>;
@group(0) @binding(4) var<storage, read_write> scratch: array<Lanes>;
// [window][row][column]
@group(0) @binding(5) var<storage, read_write> frames: array<vec2f>;

const PARTS = select(1u, 2u, TWO_FLOAT);
const STATE_PLANES = 2u + PARTS * CHANGES;
const SCRATCH_PLANES = PARTS + select(2u, 1u, FACTORED);
const MESH_STRIDE = 2u + (SPACE_COLUMNS + 1u) / 2u;

// What a kernel holds of the mesh at one node.
struct Site {
  // Of the element before the node: its conductance and its drift, each as hi and lo.
  element: vec4f,
  // The inverse pivot, the forward multiplier, and the backward ones of the mirrored mesh and of this.
  factors: vec4f,
  columns: array<vec2f, max(SPACE_COLUMNS, 1)>,
}

var<private> job: Job;
var<private> slot: u32;
var<private> stateStart: u32;
var<private> scratchStart: u32;
var<private> windowSteps: Bits;
var<private> framePhase: Bits;
var<private> endValues: array<Pair, 2>;
var<private> spaceValues: array<vec2f, max(SPACE_COLUMNS, 1)>;
var<private> timeValues: array<Real, max(TIME_COLUMNS, 1)>;
var<private> constants: array<Real, max(CONSTANTS, 1)>;

// The formula's inputs.
fn spaceColumn(index: u32) -> Real {
  return spread(spaceValues[index]);
}

fn timeColumn(index: u32) -> Real {
  return timeValues[index];
}

fn formulaConstant(index: u32) -> Real {
  return constants[index];
}

fn spread(pair: vec2f) -> Real {
  return real(Lanes(pair.x), Lanes(pair.y));
}

fn windowPair(index: u32) -> Pair {
  let at = (2u + 2u * index) * job.slots + slot;
  return Pair(bitcast<Lanes>(orders.windows[at]), bitcast<Lanes>(orders.windows[at + job.slots]));
}

fn openSlot(index: u32) {
  job = orders.job;
  opaqueZero = job.zero;
  slot = job.firstTile * TILE + index;
  stateStart = slot / TILE * job.nodes * STATE_PLANES * TILE + slot % TILE;
  scratchStart = slot / TILE * job.nodes * SCRATCH_PLANES * TILE + slot % TILE;
  windowSteps = orders.windows[slot];
  framePhase = orders.windows[job.slots + slot];
  endValues = array(windowPair(0u), windowPair(1u));
  for (var i = 0; i < CONSTANTS; i++) { // unrolled
    let pair = windowPair(2u + u32(i));
    constants[i] = real(pair.hi, pair.lo);
  }
}

// Loads what depends on time, for the step with this number. Steps count from 1.
fn loadTime(step: u32) {
  let row = (max(step, 1u) - 1u) * (TIME_COLUMNS + 2u * job.endsVary);
  for (var i = 0; i < TIME_COLUMNS; i++) { // unrolled
    let at = 2u * (row + u32(i)) * job.slots + slot;
    timeValues[i] = real(times[at], times[at + job.slots]);
  }
  if job.endsVary == 1u {
    for (var side = 0; side < 2; side++) { // unrolled
      let at = 2u * (row + TIME_COLUMNS + u32(side)) * job.slots + slot;
      let factor = windowPair(u32(side));
      let product = exactProduct(factor.hi, times[at]);
      endValues[side] = renormalise(product.hi, product.lo + factor.hi * times[at + job.slots] + factor.lo * times[at]);
    }
  }
}

fn loadSite(node: u32) -> Site {
  let at = node * MESH_STRIDE;
  var site: Site;
  // Arranged so that the leanest kernels need only the first of the two.
  let first = mesh[at];
  let second = mesh[at + 1u];
  site.element = vec4f(first.x, second.x, select(vec2f(), second.yz, ADVECTS));
  site.factors = vec4f(first.yzw, second.w);
  for (var i = 0; i < SPACE_COLUMNS; i++) { // unrolled
    let both = mesh[at + 2u + u32(i) / 2u];
    site.columns[i] = select(both.xy, both.zw, i % 2 == 1);
  }
  return site;
}

fn stateIndex(node: u32) -> u32 {
  return stateStart + node * (STATE_PLANES * TILE);
}

fn scratchIndex(node: u32) -> u32 {
  return scratchStart + node * (SCRATCH_PLANES * TILE);
}

fn loadValue(node: u32) -> Pair {
  let at = stateIndex(node);
  return Pair(states[at], states[at + TILE]);
}

fn storeValue(node: u32, value: Pair) {
  let at = stateIndex(node);
  states[at] = value.hi;
  states[at + TILE] = value.lo;
}

fn loadChange(node: u32, age: u32) -> Real {
  let at = stateIndex(node) + (2u + PARTS * age) * TILE;
  if TWO_FLOAT {
    return real(states[at], states[at + TILE]);
  }
  return widen(states[at]);
}

fn storeChange(node: u32, age: u32, change: Real) {
  let at = stateIndex(node) + (2u + PARTS * age) * TILE;
  states[at] = high(change);
  if TWO_FLOAT {
    states[at + TILE] = low(change);
  }
}

fn loadMemory(node: u32) -> Real {
  let at = scratchIndex(node);
  if TWO_FLOAT {
    return real(scratch[at], scratch[at + TILE]);
  }
  return widen(scratch[at]);
}

fn storeMemory(node: u32, memory: Real) {
  let at = scratchIndex(node);
  scratch[at] = high(memory);
  if TWO_FLOAT {
    scratch[at + TILE] = low(memory);
  }
}

// The row of `frames` for the state after this step, or 0 if it is not kept.
fn frameRow(step: u32) -> Bits {
  let due = ((framePhase + step) % job.stepStride == Bits()) & Mask(RECORDS && step > 0u);
  return select(Bits(), (framePhase + step) / job.stepStride, due);
}

fn record(window: u32, row: u32, node: u32, value: vec2f) {
  if row > 0u && (node % job.nodeStride == 0u || node == job.nodes - 1u) {
    let column = (node + job.nodeStride - 1u) / job.nodeStride;
    frames[(window * job.frameRows + row) * job.frameColumns + column] = value;
  }
}
