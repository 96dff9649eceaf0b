// Turns the host's float64 levels into the `states` of states.wgsl before a sweep, and back after it, so that
// the host only copies bytes. A thread takes one entry of one window. It is compiled once for all runs.
//
// A kernel keeps the state before the newest, and the changes from there on. A step opens by adding the
// last change, so the newest state itself is never stored.
//
// Expects: exact.wgsl, two-float.wgsl, format-f64.wgsl, THREADS.

struct Packing {
  // Always 0; see pin().
  zero: u32,
  isPacking: u32,
  // In one level, and in each of its species.
  entries: u32,
  nodes: u32,
  levels: u32,
  changes: u32,
  parts: u32,
  // A direct kernel reads no low half of u, so the last change takes it.
  isDirect: u32,
  windowsPerTile: u32,
  // For each window: its steps, 0 to leave it alone, then each species' scale as a binary exponent.
  windows: array<i32>,
}

@group(0) @binding(0) var<storage> packing: Packing;
// [window][level][entry], the newest level first
@group(0) @binding(1) var<storage, read_write> levels: array<Stored>;
@group(0) @binding(2) var<storage, read_write> states: array<f32>;

// Of this thread's entry: where its first plane lies in `states`, and its newest level in `levels`.
var<private> firstPlane: u32;
var<private> newestLevel: u32;
var<private> scaleExponent: i32;

const CHANGES_PLANE = 2u;

fn loadLevel(level: u32) -> Real {
  return decode(levels[newestLevel + level * packing.entries], -scaleExponent);
}

fn storeLevel(level: u32, value: Real) {
  levels[newestLevel + level * packing.entries] = encode(value, scaleExponent);
}

fn loadPlanes(plane: u32, parts: u32) -> Real {
  let at = firstPlane + plane * packing.windowsPerTile;
  return exactSum(states[at], select(0, states[at + (parts - 1u) * packing.windowsPerTile], parts == 2u));
}

fn storePlanes(plane: u32, parts: u32, value: Real) {
  let at = firstPlane + plane * packing.windowsPerTile;
  states[at] = value.hi;
  if parts == 2u {
    states[at + packing.windowsPerTile] = value.lo;
  }
}

fn pack() {
  let parts = packing.parts;
  let newest = loadLevel(0u);
  var later = newest;
  // Backward Euler has one level, and so no change.
  var last = Real();
  for (var age = 0u; age + 1u < packing.levels; age++) {
    let earlier = loadLevel(age + 1u);
    let change = subtract(later, earlier);
    if age == 0u {
      last = choose(widen(change.hi), change, parts == 2u);
    } else {
      storePlanes(CHANGES_PLANE + parts * age, parts, change);
    }
    later = earlier;
  }
  var value = subtract(newest, last);
  if packing.isDirect == 1u {
    last.hi += value.lo;
    value.lo = 0;
  }
  storePlanes(0u, 2u, value);
  storePlanes(CHANGES_PLANE, parts, last);
}

// Each of the steps has turned the ring of earlier changes by one place.
fn unpack(steps: u32) {
  let parts = packing.parts;
  let ring = max(packing.changes - 1u, 1u);
  var value = loadPlanes(0u, 2u);
  storeLevel(0u, add(value, loadPlanes(CHANGES_PLANE, parts)));
  for (var level = 1u; level < packing.levels; level++) {
    storeLevel(level, value);
    if level < packing.changes {
      let place = 1u + (level - 1u + ring - steps % ring) % ring;
      value = subtract(value, loadPlanes(CHANGES_PLANE + parts * place, parts));
    }
  }
}

// x counts the entries, y the tiles, and z the windows of a tile.
@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let window = id.y * packing.windowsPerTile + id.z;
  let row = window * (1u + packing.entries / packing.nodes);
  let steps = u32(packing.windows[row]);
  if id.x >= packing.entries || steps == 0u {
    return;
  }
  opaqueZero = packing.zero;
  let planes = CHANGES_PLANE + packing.parts * packing.changes;
  firstPlane = (id.y * packing.entries + id.x) * planes * packing.windowsPerTile + id.z;
  newestLevel = window * packing.levels * packing.entries + id.x;
  scaleExponent = packing.windows[row + 1u + id.x / packing.nodes];
  if packing.isPacking == 1u {
    pack();
  } else {
    unpack(steps);
  }
}
