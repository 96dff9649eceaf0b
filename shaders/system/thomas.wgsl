// The kernel for many windows and large meshes: a thread steps a window as one run, over storage.
// Four windows a thread, as for one species, would be no faster and take three times as long to compile.
//
// A pass walks right, eliminating, and then left, substituting back. No barriers. The budget counts visits,
// of which a pass has 2 nodes + 1. With SPLITS_PASSES a dispatch can stop at any of them.
//
// Expects: exact.wgsl, two-float.wgsl, blocks.wgsl, equations.wgsl, job.wgsl, node.wgsl, progress.wgsl,
//   rows.wgsl, run.wgsl, states.wgsl, terms.wgsl, time-table.wgsl, verdict.wgsl, CHANGES, MEASURES, PERIODIC,
//   SEGMENTED, SINGULAR, SPECIES, SPLITS_PASSES, TILE.

// What a pass carries from one dispatch to the next.
struct Pause {
  visits: u32,
  corrections: array<Vector, 2>,
  largest: array<u32, MEASURES>,
  walk: Walk,
}

struct Saved {
  progress: Progress,
  pause: Pause,
}

@group(0) @binding(7) var<storage, read_write> saved: array<Saved>;

// A species' part of an eliminated row, among its planes of `scratch`.
const NEXT_PLANE = ROW_PLANE + 1u;
const PREVIOUS_PLANE = NEXT_PLANE + SPECIES;
const DAMPING_PLANE = PREVIOUS_PLANE + select(0u, SPECIES, SEGMENTED);

var<private> visits: u32;
// On the way back: of the first node, and of the one just visited.
var<private> corrections: array<Vector, 2>;

// `isNew` is false for the first node when the walk comes round to it again.
fn loadTrial(entry: u32, isNew: bool) -> Trial {
  var node: Node;
  node.value = loadValue(entry);
  node.changes[0] = loadChange(entry, 0u, progress.step);
  if isNew && isAt(FRESH) {
    return trialOf(openEntry(entry, node));
  }
  node.knownTerms = loadKnownTerms(entry);
  if isNew && isRestarting() {
    node.changes[0] = Real();
    storeChange(entry, 0u, progress.step, Real());
  }
  return trialOf(node);
}

// Opens the step, given the value and the last change. In each ring, the newest entry takes the place of the oldest.
fn openEntry(entry: u32, given: Node) -> Node {
  let node = advanceAndPredict(withPast(entry, given, progress.step - 1u), progress.predictorDegree);
  storeValue(entry, node.value);
  storeKnownTerms(entry, node.knownTerms);
  storeChange(entry, 0u, progress.step, node.changes[0]);
  if CHANGES > 1 {
    storeChange(entry, 1u, progress.step, given.changes[0]);
  }
  scratch[trailIndex(entry, 0u, progress.step)] = node.trail[0];
  return node;
}

fn walkRight(node: u32) {
  var trials: Trials;
  let isNew = node < nodeCount();
  for (var s = 0; s < SPECIES; s++) { // unrolled
    trials[s] = loadTrial(entryOf(s, select(0u, node, isNew)), isNew);
  }
  let row = visit(node, node, trials);
  // The first visit eliminates nothing, and the second overwrites what it keeps.
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let entry = entryOf(s, max(node, 1u) - 1u);
    scratch[scratchIndex(entry, ROW_PLANE)] = row.value[s];
    for (var j = 0; j < SPECIES; j++) { // unrolled
      scratch[scratchIndex(entry, NEXT_PLANE + j)] = row.next[s][j];
      if SEGMENTED {
        scratch[scratchIndex(entry, PREVIOUS_PLANE + j)] = row.previous[s][j];
      }
    }
    if SINGULAR {
      scratch[scratchIndex(entry, DAMPING_PLANE)] = row.damping[s];
    }
  }
}

fn walkLeft(node: u32) {
  var row: Eliminated;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let entry = entryOf(s, node);
    row.value[s] = scratch[scratchIndex(entry, ROW_PLANE)];
    for (var j = 0; j < SPECIES; j++) { // unrolled
      row.next[s][j] = scratch[scratchIndex(entry, NEXT_PLANE + j)];
      if SEGMENTED {
        row.previous[s][j] = scratch[scratchIndex(entry, PREVIOUS_PLANE + j)];
      }
    }
  }
  corrections[1] = substitute(row, corrections[0], corrections[1]);
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let entry = entryOf(s, node);
    var value: Pair;
    if SINGULAR {
      value = loadValue(entry);
      row.damping[s] = scratch[scratchIndex(entry, DAMPING_PLANE)];
    }
    let change = loadChange(entry, 0u, progress.step);
    storeChange(entry, 0u, progress.step, corrected(s, value, change, corrections[1][s], row.damping[s]));
  }
}

// Goes on with the pass, until it has made `stop` visits.
fn continuePass(stop: u32) {
  for (; visits < min(stop, nodeCount() + 1u); visits++) {
    walkRight(visits);
  }
  if visits == nodeCount() + 1u {
    var first: Vector;
    if PERIODIC {
      first = solveAlone(rowOfRun(tail()));
    }
    corrections = array(first, first);
  }
  measureFaults();
  for (; visits < stop; visits++) {
    walkLeft(2u * nodeCount() - visits);
  }
}

@compute @workgroup_size(TILE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  openSlot(id.x);
  progress = saved[slot].progress;
  if SPLITS_PASSES {
    let pause = saved[slot].pause;
    visits = pause.visits;
    corrections = pause.corrections;
    largest = pause.largest;
    walk = pause.walk;
  }

  let wholePass = 2u * nodeCount() + 1u;
  var budget = job.budget;
  while budget > 0u && stepsLeft() > 0u {
    beginPass();
    loadTime(progress.step);
    let start = visits;
    continuePass(min(start + budget, wholePass));
    budget -= visits - start;
    if visits == wholePass {
      judgePass();
      visits = 0u;
    }
  }

  saved[slot].progress = progress;
  if SPLITS_PASSES {
    saved[slot].pause = Pause(visits, corrections, largest, walk);
  }
  report(stepsLeft(), budget);
}
