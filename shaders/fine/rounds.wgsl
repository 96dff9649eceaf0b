// The entry point of a kernel in which a workgroup steps one window, and its threads keep their nodes to themselves.
//
// Expects: job.wgsl, progress.wgsl, time-table.wgsl, Invocation, correct, loadRun, openStep, rank, storeRun,
//   takeRank, THREADS.

@group(0) @binding(7) var<storage, read_write> saved: array<Progress>;

var<workgroup> sharedStepsLeft: u32;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) id: vec3u, invocation: Invocation) {
  rank = takeRank(invocation);
  openSlot(id.x);
  progress = saved[slot];
  loadRun();
  storageBarrier();

  // Barriers need a loop bound that WGSL can prove uniform. A step takes a pass at least, so a round
  // of as many passes as there are steps left wastes none, and only rounds pay for the proof.
  var budget = parameters.job.budget;
  loop {
    if rank == 0u {
      sharedStepsLeft = stepsLeft();
    }
    let goal = budget - min(workgroupUniformLoad(&sharedStepsLeft), budget);
    if goal == budget {
      break;
    }
    for (; budget > goal; budget--) {
      beginPass();
      loadTime(progress.step);
      if isAt(FRESH) {
        openStep();
      }
      correct();
    }
  }

  storeRun();
  if rank == 0u {
    saved[slot] = progress;
    report(stepsLeft(), budget);
  }
}
