// The kernel for many windows and large meshes: a thread steps four windows, one in each lane of a vec4f.
//
// A pass is Thomas's algorithm over storage buffers. The way down also opens the step and forms the
// residual; the way up also applies the correction. No barriers. The budget counts visits to nodes, and
// a pass can stop at any of them, so no mesh is too large for a time slice.

// What the sweep carries from node to node.
struct Cursor {
  // Visits so far in this pass: nodes down, then nodes up.
  visits: u32,
  sample: Sample,
  opened: Equation,
  factors: vec3f,
  row: Row,
  correction: Lanes,
  correctionBits: Bits,
  sizeBits: Bits,
}

struct Saved {
  progress: Progress,
  cursor: Cursor,
}

@group(0) @binding(7) var<storage, read_write> saved: array<Saved>;

var<private> cursor: Cursor;

fn trialChange(index: u32) -> Real {
  return choose(loadChange(index, 0u), Real(), isAt(RESTARTING));
}

fn visit(index: u32, site: Site, rows: Bits) -> Sample {
  var node: Node;
  node.value = loadValue(index);
  node.changes[0] = trialChange(index);
  // A lane whose window has ended keeps its state while the others go on.
  let isFresh = isAt(FRESH);
  if any(isFresh) {
    for (var age = 1; age < CHANGES; age++) { // unrolled
      node.changes[age] = loadChange(index, age);
    }
    let next = advance(node, site);
    for (var age = 1; age < CHANGES; age++) { // unrolled
      storeChange(index, age, choose(node.changes[age], next.changes[age], isFresh));
    }
    node.value = Pair(select(node.value.hi, next.value.hi, isFresh), select(node.value.lo, next.value.lo, isFresh));
    node.memory = next.memory;
    storeValue(index, node.value);
    storeMemory(index, node.memory);
    if RECORDS && any(rows > Bits()) {
      for (var lane = 0; lane < 4; lane++) { // unrolled
        record(4u * slot + lane, rows[lane], index, vec2f(node.value.hi[lane], node.value.lo[lane]));
      }
    }
  } else {
    node.memory = loadMemory(index);
  }
  let here = sample(node, site);
  cursor.sizeBits = max(cursor.sizeBits, magnitudeBits(high(merged(here.value))));
  return here;
}

fn keepRow(index: u32, equation: Equation) {
  cursor.row = eliminate(cursor.row, equation, cursor.factors);
  let at = planeIndex(index, SCRATCH_PLANES, PARTS);
  scratch[at] = cursor.row.value;
  if !FACTORED {
    scratch[at + TILE] = cursor.row.next;
  }
}

fn sweepDown(stop: u32) {
  let rows = select(Bits(), frameRow(progress.step - 1u), isAt(FRESH));
  if cursor.visits == 0u {
    let site = loadSite(0u);
    cursor = Cursor();
    cursor.sample = visit(0u, site, rows);
    cursor.opened = atEnd(0u, alone(cursor.sample), cursor.sample);
    cursor.factors = site.factors;
    cursor.visits = 1u;
  }
  for (; cursor.visits < stop; cursor.visits++) {
    let site = loadSite(cursor.visits);
    let here = visit(cursor.visits, site, rows);
    var equations = couple(cursor.opened, cursor.sample, here, site.element);
    if cursor.visits == job.dirichlet[0] {
      equations[0] = cursor.opened;
    }
    keepRow(cursor.visits - 1u, equations[0]);
    cursor.sample = here;
    cursor.opened = equations[1];
    cursor.factors = site.factors;
  }
}

fn sweepUp(stop: u32) {
  if cursor.visits == job.nodes {
    keepRow(job.nodes - 1u, atEnd(1u, cursor.opened, cursor.sample));
  }
  for (; cursor.visits < stop; cursor.visits++) {
    let index = 2u * job.nodes - 1u - cursor.visits;
    let at = planeIndex(index, SCRATCH_PLANES, PARTS);
    if FACTORED {
      cursor.correction = scratch[at] + mesh[index * MESH_STRIDE + 1u].z * cursor.correction;
    } else {
      cursor.correction = scratch[at] + scratch[at + TILE] * cursor.correction;
    }
    cursor.correctionBits = max(cursor.correctionBits, magnitudeBits(cursor.correction));
    let change = trialChange(index);
    storeChange(index, 0u, choose(change, addFloat(change, cursor.correction), isWorking()));
  }
}

@compute @workgroup_size(TILE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  openSlot(id.x);
  progress = saved[slot].progress;
  cursor = saved[slot].cursor;
  loadTime(progress.step);

  var budget = job.budget;
  while budget > 0u && any(stepsLeft() > Bits()) {
    beginPass();
    let stop = min(cursor.visits + budget, 2u * job.nodes);
    let start = cursor.visits;
    sweepDown(min(stop, job.nodes));
    if cursor.visits >= job.nodes {
      sweepUp(stop);
    }
    budget -= cursor.visits - start;
    if cursor.visits == 2u * job.nodes {
      endPass(cursor.correctionBits, cursor.sizeBits);
      cursor.visits = 0u;
    }
  }
  saved[slot] = Saved(progress, cursor);
  report(budget);
}
