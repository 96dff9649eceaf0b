// The kernel for hardware: a workgroup steps one window, and each thread keeps a run of its nodes to itself
// from the first step of a dispatch to the last. Only records are written to storage.
//
// In a pass each thread condenses its run to one row. Parallel cyclic reduction solves those rows, in
// log2(THREADS) rounds, and each thread substitutes back. A line with ends is a ring with one empty element.
// The runs differ in length by one at most, so none is empty and nothing is padded. The budget counts passes.
//
// Expects: two-float.wgsl, blocks.wgsl, equations.wgsl, node.wgsl, progress.wgsl, rows.wgsl, run.wgsl,
//   states.wgsl, terms.wgsl, verdict.wgsl, MEASURES, RUN, SPECIES, THREADS.

// What each thread shows the others: its first node, then its tail, its row in each round, and its first correction.
var<workgroup> firstTrials: array<Trials, THREADS>;
var<workgroup> shown: array<Equations, THREADS>;
var<workgroup> pooled: array<atomic<u32>, MEASURES>;

var<private> rank: u32;
var<private> firstNode: u32;
var<private> runLength: u32;
// Loops over these are not written out: a copy of the formulas for each node would take too long to compile.
// They count to RUN and index by the count alone, so a compiler can unroll a short run and keep it in registers.
var<private> nodes: array<array<Node, SPECIES>, RUN>;
var<private> rows: array<Eliminated, RUN>;

struct Invocation {
  @builtin(local_invocation_index) index: u32,
}

fn takeRank(invocation: Invocation) -> u32 {
  return invocation.index;
}

// The thread so many places further round the ring.
fn rankAhead(places: u32) -> u32 {
  return (rank + places) % THREADS;
}

fn loadRun() {
  firstNode = rank * nodeCount() / THREADS;
  runLength = (rank + 1u) * nodeCount() / THREADS - firstNode;
  for (var i = 0u; i < RUN && i < runLength; i++) {
    for (var s = 0; s < SPECIES; s++) { // unrolled
      nodes[i][s] = loadNode(entryOf(s, firstNode + i), progress.step);
    }
  }
}

fn storeRun() {
  for (var i = 0u; i < RUN && i < runLength; i++) {
    for (var s = 0; s < SPECIES; s++) { // unrolled
      storeNode(entryOf(s, firstNode + i), progress.step, nodes[i][s]);
    }
  }
}

fn openStep() {
  for (var i = 0u; i < RUN && i < runLength; i++) {
    for (var s = 0; s < SPECIES; s++) { // unrolled
      nodes[i][s] = advanceAndPredict(nodes[i][s], progress.predictorDegree);
    }
  }
}

fn trialsAt(place: u32) -> Trials {
  var trials: Trials;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    nodes[place][s].changes[0] = choose(nodes[place][s].changes[0], Real(), isRestarting());
    trials[s] = trialOf(nodes[place][s]);
  }
  return trials;
}

fn condenseRun() {
  var trials = trialsAt(0u);
  firstTrials[rank] = trials;
  workgroupBarrier();
  for (var i = 0u; i <= RUN && i <= runLength; i++) {
    rows[max(i, 1u) - 1u] = visit(firstNode + i, i, trials);
    if i + 1u < runLength {
      trials = trialsAt(min(i + 1u, RUN - 1u));
    } else {
      trials = firstTrials[rankAhead(1u)];
    }
  }
}

// The correction of this run's first node. Each round doubles the distance to the nodes that a row refers
// to, until they are the row's own.
fn solveRuns() -> Vector {
  shown[rank] = tail();
  workgroupBarrier();
  var row = rowOfRun(shown[rankAhead(THREADS - 1u)]);
  for (var distance = 1u; distance < THREADS; distance *= 2u) {
    row = normalise(row);
    workgroupBarrier();
    shown[rank].row = row;
    workgroupBarrier();
    row = withoutNext(withoutPrevious(row, shown[rankAhead(THREADS - distance)].row), shown[rankAhead(distance)].row);
  }
  return solveAlone(row);
}

fn substituteRun(first: Vector) {
  workgroupBarrier();
  shown[rank].row.value = first;
  workgroupBarrier();

  var correction = shown[rankAhead(1u)].row.value;
  for (var done = 0u; done < RUN; done++) {
    let i = RUN - 1u - done;
    if i >= runLength {
      continue;
    }
    correction = substitute(rows[i], first, correction);
    for (var s = 0; s < SPECIES; s++) { // unrolled
      nodes[i][s].changes[0] = corrected(s, nodes[i][s].value, nodes[i][s].changes[0], correction[s], rows[i].damping[s]);
    }
  }
}

// Leaves every thread with the measures of the whole window.
fn poolMeasures() {
  measureFaults();
  for (var m = 0; m < MEASURES; m++) { // unrolled
    if largest[m] > 0u {
      atomicMax(&pooled[m], largest[m]);
    }
  }
  workgroupBarrier();
  for (var m = 0; m < MEASURES; m++) { // unrolled
    largest[m] = atomicLoad(&pooled[m]);
  }
}

fn correct() {
  condenseRun();
  // Past a barrier, every thread has read the last pass's.
  if rank == 0u {
    for (var m = 0; m < MEASURES; m++) { // unrolled
      atomicStore(&pooled[m], 0u);
    }
  }
  substituteRun(solveRuns());
  poolMeasures();
  judgePass();
}
