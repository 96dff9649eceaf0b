// Corrects the trial state at a thread's node, and finds each species' largest correction and value.
//
// Expects: sizes.wgsl, blocks.wgsl, job.wgsl, nodes.wgsl, reaction.wgsl, HAS_SLOPES, GROUP_X, GROUP_Y, SPECIES.

// All nodes at once would queue for the window's atomics, so a workgroup pools its findings first.
var<workgroup> largestCorrections: array<atomic<u32>, SPECIES>;
var<workgroup> largestValues: array<atomic<u32>, SPECIES>;

fn correctNode() {
  var correction: Vector;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    correction[s] = field[fieldIndex(s)];
  }
  if HAS_SLOPES {
    correction = endReactionSolve(correction);
  }
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let corrected = plus(loadState(trialSlot, s, place), correction[s]);
    storeState(trialSlot, s, corrected);
    atomicMax(&largestCorrections[s], magnitudeBits(correction[s]));
    atomicMax(&largestValues[s], magnitudeBits(corrected.hi));
  }
}

@compute @workgroup_size(GROUP_X, GROUP_Y)
fn main(
  @builtin(global_invocation_id) id: vec3u,
  @builtin(workgroup_id) group: vec3u,
  @builtin(local_invocation_index) thread: u32,
) {
  if progress[group.z].stage >= FINISHED {
    return;
  }
  if all(id.xy < job.nodes) {
    takeNode(group.z, id.xy);
    correctNode();
  }
  workgroupBarrier();
  if thread < SPECIES {
    atomicMax(&findings[group.z].correction[thread], atomicLoad(&largestCorrections[thread]));
    atomicMax(&findings[group.z].size[thread], atomicLoad(&largestValues[thread]));
  }
}
