// The kernel for hardware: a workgroup steps one window, and each thread keeps a run of its nodes in
// registers from the first step of a dispatch to the last. Only records are written to storage.
//
// In a pass a thread swaps its run's end nodes with its neighbours (a barrier), condenses the run to a
// segment, learns from a scan what lies on either side (two barriers, or one with subgroups),
// substitutes back, and joins in the verdict on the correction (a barrier). The budget counts passes.
//
// Expects: two-float.wgsl, bdf.wgsl, job.wgsl, mesh.wgsl, node.wgsl, progress.wgsl, sizes.wgsl, records.wgsl,
//   segment.wgsl, states.wgsl, exchange, offer, FACTORED, LAST_PLACE, RECORDINGS, RUN, THREADS.

// What each run's first node contributes to the equation before it, and its last to the one after it.
var<workgroup> fromFirst: array<Contribution, THREADS>;
var<workgroup> fromLast: array<Contribution, THREADS>;
// The largest correction and the largest value.
var<workgroup> largest: array<atomic<u32>, 2>;

// The thread's place in the line, and the place of the mesh's last node in its run, which may lie outside it.
var<private> rank: u32;
var<private> lastPlace: i32;
var<private> nodes: array<Node, RUN>;
var<private> sites: array<Site, RUN>;
var<private> elementAfter: Element;

fn loadRun() {
  lastPlace = i32(job.nodes - 1u) - i32(rank * RUN);
  for (var i = 0; i < RUN; i++) { // unrolled
    // Past the mesh's end a run is padding: an empty site, and a copy of the last node that no equation uses.
    let index = min(rank * RUN + i, job.nodes - 1u);
    sites[i] = loadSite(min(rank * RUN + i, job.nodes));
    nodes[i] = loadNode(index, progress.step);
  }
  elementAfter = loadSite(min(rank * RUN + RUN, job.nodes)).element;
}

fn storeRun() {
  for (var i = 0; i < RUN; i++) { // unrolled
    if i <= lastPlace {
      storeNode(rank * RUN + i, progress.step, nodes[i]);
    }
  }
}

fn openStep() {
  for (var i = 0; i < RUN; i++) { // unrolled
    nodes[i] = advanceAndPredict(nodes[i], progress.predictorDegree);
    nodes[i].knownTerms = withSource(nodes[i].knownTerms, rank * RUN + i, sites[i]);
  }
  for (var k = 0u; RECORDINGS > 0 && k < recordingCount(); k++) {
    recordRun(k);
  }
}

fn recordRun(recording: u32) {
  let row = keptRow(recording, stepsBehind());
  let first = min(rank * RUN, job.nodes);
  if row == NOT_KEPT || columnsBefore(recording, first) == columnsBefore(recording, min(first + RUN, job.nodes)) {
    return;
  }
  for (var i = 0; i < RUN; i++) { // unrolled
    record(row, keptColumn(recording, min(first + i, job.nodes)), vec2f(nodes[i].value.hi, nodes[i].value.lo));
  }
}

fn correct() {
  var samples: array<Sample, RUN>;
  var sizeBits = 0u;
  for (var i = 0; i < RUN; i++) { // unrolled
    nodes[i].changes[0] = choose(nodes[i].changes[0], Real(), isRestarting());
    samples[i] = sample(nodes[i], rank * RUN + i, sites[i]);
    sizeBits = max(sizeBits, select(0u, magnitudeBits(high(toReal(samples[i].value))), i <= lastPlace));
  }
  let toBefore = contribution(samples[0], sites[0].element.masses);
  fromFirst[rank] = toBefore;
  fromLast[rank] = contribution(samples[RUN - 1], elementAfter.masses);
  workgroupBarrier();

  var opened = alone(samples[0], sites[0]);
  if rank == 0u {
    opened = atEnd(0u, opened, samples[0]);
    atomicStore(&largest[0], 0u);
    atomicStore(&largest[1], 0u);
  } else {
    opened = couple(array(Equation(), opened), fromLast[rank - 1u], toBefore, sites[0].element)[1];
  }
  var rows: array<Row, RUN>;
  var row = Row(0, 1, 0, 0);
  var first = EMPTY.first;
  for (var i = 0; i < RUN; i++) { // unrolled
    const next = min(i + 1, RUN - 1);
    var element = sites[next].element;
    var right = contribution(samples[next], element.masses);
    if i == RUN - 1 {
      element = elementAfter;
      right = fromFirst[min(rank + 1u, THREADS - 1u)];
    }
    let left = contribution(samples[i], element.masses);
    var equations = couple(array(opened, alone(samples[next], sites[next])), left, right, element);
    if i == 0 && rank == 0u && job.dirichlet[0] == 1u {
      equations[0] = opened;
    }
    if i == LAST_PLACE && i == lastPlace {
      equations[0] = atEnd(1u, opened, samples[i]);
    }
    if i > lastPlace {
      equations[0] = fixed(Real());
    }
    opened = equations[1];
    row = eliminate(row, equations[0], sites[i].factors);
    rows[i] = row;
    first = withNext(first, vec2f(row.value, row.rowSum), vec2f(row.previous, row.next));
  }

  let outside = exchange(Segment(first, vec4f(row.value, row.previous, select(row.next, 0, FACTORED), row.rowSum)));
  var correction = outside.y;
  var correctionBits = 0u;
  for (var i = RUN - 1; i >= 0; i--) { // unrolled
    correction = rows[i].value + rows[i].previous * outside.x + rows[i].next * correction;
    correctionBits = max(correctionBits, correctionBitsAt(correction, samples[i]));
    nodes[i].changes[0] = addFloat(nodes[i].changes[0], correction);
  }
  let offered = offer(vec2u(correctionBits, withFaults(sizeBits)));
  if any(offered > vec2u()) {
    atomicMax(&largest[0], offered.x);
    atomicMax(&largest[1], offered.y);
  }
  workgroupBarrier();
  endPass(atomicLoad(&largest[0]), atomicLoad(&largest[1]), 1);
}
