// What a thread knows when it takes one node of one window: where the node lies, and where its values are.
//
// Expects: exact.wgsl, job.wgsl, CHANGES, SPECIES.

// The trial state and those before it lie in a ring, which turns by one slot a step and ends with the newest
// state in slot 0. One more slot holds the terms of the step's equation that the trial state does not change.
const RING = u32(CHANGES) + 1u;
const KNOWN_TERMS = RING;

@group(0) @binding(1) var<storage> progress: array<Progress>;
// [window][slot][species][node], as pairs even in f32, or thousands of small changes would round away.
@group(0) @binding(3) var<storage, read_write> states: array<vec2f>;
// [window][species][y][x], padded to whole tiles: the residual before the solves, and the correction after them.
@group(0) @binding(4) var<storage, read_write> field: array<f32>;

var<private> window: u32;
var<private> place: vec2u;
var<private> trialSlot: u32;

fn takeNode(threadWindow: u32, threadPlace: vec2u) {
  opaqueZero = job.zero;
  window = threadWindow;
  place = threadPlace;
  trialSlot = (progress[window].steps - progress[window].step) % RING;
}

fn nodeAt(at: vec2u) -> u32 {
  return at.y * job.nodes.x + at.x;
}

fn entryOf(species: u32, at: vec2u) -> u32 {
  return species * job.nodes.x * job.nodes.y + nodeAt(at);
}

// The slot of the state `age` steps before the trial state.
fn slotOf(age: u32) -> u32 {
  let slot = trialSlot + age;
  return select(slot, slot - RING, slot >= RING);
}

fn stateIndex(slot: u32, species: u32, at: vec2u) -> u32 {
  return entryOf((window * (RING + 1u) + slot) * SPECIES + species, at);
}

fn loadState(slot: u32, species: u32, at: vec2u) -> Pair {
  let stored = states[stateIndex(slot, species, at)];
  return Pair(stored.x, stored.y);
}

fn fieldIndex(species: u32) -> u32 {
  return ((window * SPECIES + species) * 4u * job.tiles.y + place.y) * 4u * job.tiles.x + place.x;
}

fn storeState(slot: u32, species: u32, value: Pair) {
  states[stateIndex(slot, species, place)] = vec2f(value.hi, value.lo);
}

fn plus(value: Pair, change: f32) -> Pair {
  let sum = exactSum(value.hi, change);
  return exactSum(sum.hi, pin(sum.lo + value.lo));
}

fn reportFault() {
  atomicStore(&findings[window].hasFault, 1u);
}
