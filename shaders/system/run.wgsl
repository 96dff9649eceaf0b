// A thread's walk along a run of nodes: it builds their equations and eliminates them, as in Thomas's algorithm.
// The walk visits each node of the run, and then the one after it.
//
// A SEGMENTED run has other runs on both sides, or itself if it is a whole ring. Its first node is then kept
// out of the elimination, and the run comes down to two parts of equations: a head, for that node, and a
// tail, for the next run's first. Those nodes alone make a cyclic block tridiagonal system, one row a run.
//
// Expects: exact.wgsl, two-float.wgsl, blocks.wgsl, equations.wgsl, progress.wgsl, records.wgsl,
//   rows.wgsl, terms.wgsl, verdict.wgsl, PERIODIC, RECORDINGS, SEGMENTED, SPECIES, VARYING_CAPACITY, WEIGHTS.

struct Walk {
  // The node last visited, and what the element before it adds to its equations.
  behind: Sample,
  opened: Equations,
  // The last row that was eliminated. Its left neighbour is the run's first node.
  row: Row,
  // The equations of the run's first node, whose right neighbour is the first node that is not yet eliminated.
  head: Equations,
}

// What back substitution needs of a node: its normal row, and for distanceToRoot how its loads damp it.
struct Eliminated {
  value: Vector,
  previous: Block,
  next: Block,
  damping: Vector,
}

var<private> walk: Walk;

// Visits a node, `place` nodes into the run. Past the first, that eliminates the node behind it.
fn visit(node: u32, place: u32, trials: Trials) -> Eliminated {
  site = node;
  let here = sample(trials);
  var parts: array<Equations, 2>;
  var damping: Vector;
  if place > 0u {
    if node <= elementCount() {
      parts = couple(walk.behind, here);
    }
    site = node - 1u;
    var equations = joinParts(walk.opened, parts[0]);
    if !PERIODIC && (site == 0u || site == elementCount()) {
      equations = atEnd(site > 0u, equations, walk.behind.trials);
    }
    eliminate(equations, place == 1u);
    for (var s = 0; s < SPECIES; s++) { // unrolled
      damping[s] = walk.behind.values.loadMatrix[s][s] / WEIGHTS[0] - f32(!isAmong(VARYING_CAPACITY, s));
    }
  } else {
    walk.row = Row();
  }
  if RECORDINGS > 0 && (place > 0u || node == 0u) {
    recordNode(node, trials);
  }
  walk.behind = here;
  walk.opened = parts[1];
  return Eliminated(walk.row.value, walk.row.previous, walk.row.next, damping);
}

fn eliminate(equations: Equations, isFirst: bool) {
  if !SEGMENTED {
    walk.row = normalise(withoutPrevious(rowOf(equations), walk.row));
    walk.row.previous = Block();
  } else if isFirst {
    walk.head = equations;
    walk.row = Row(Vector(), identity(), Block(), Block());
  } else {
    walk.row = normalise(withoutPrevious(rowOf(equations), walk.row));
    walk.head.row = withoutNext(walk.head.row, walk.row);
  }
}

// What a finished walk adds to the equations of the next run's first node.
fn tail() -> Equations {
  return Equations(walk.opened.loads, walk.opened.flows, withoutPrevious(walk.opened.row, walk.row));
}

// The row of the run's first node, between those of the runs on either side.
fn rowOfRun(tailBefore: Equations) -> Row {
  return rowOf(joinParts(tailBefore, walk.head));
}

// A node's correction, from those of the run's first node and of the node on its right.
fn substitute(row: Eliminated, first: Vector, right: Vector) -> Vector {
  var start = row.value;
  if SEGMENTED {
    start = plusImage(start, row.previous, first);
  }
  return plusImage(start, row.next, right);
}

// A species' change with its correction. Both are measured.
fn corrected(species: u32, value: Pair, change: Real, correction: f32, damping: f32) -> Real {
  let sum = addFloat(change, correction);
  measure(CORRECTION + species, distanceToRoot(correction, value.hi + high(change), damping));
  measure(CHANGE + species, high(sum));
  return sum;
}

// Each recording's row, and the step that they were looked up for.
var<private> keptRows: array<u32, max(RECORDINGS, 1)>;
var<private> keptRowsStep: u32;

// A state is recorded as the next step opens.
fn recordNode(node: u32, trials: Trials) {
  if !isAt(FRESH) || node >= nodeCount() {
    return;
  }
  if keptRowsStep != progress.step {
    keptRowsStep = progress.step;
    let count = recordingCount();
    for (var k = 0; k < RECORDINGS; k++) { // unrolled
      keptRows[k] = select(NOT_KEPT, keptRow(k, stepsBehind()), k < count);
    }
  }
  for (var k = 0; k < RECORDINGS; k++) { // unrolled
    if keptRows[k] != NOT_KEPT {
      for (var s = 0; s < SPECIES; s++) { // unrolled
        record(keptRows[k], keptColumn(k, entryOf(s, node)), vec2f(trials[s].start.hi, trials[s].start.lo));
      }
    }
  }
}
