// The second half of the diffusion's solve: the sum of lines.wgsl, along the columns, by Horner's rule from the
// last shift to the first. Neighbouring threads take neighbouring tiles of a row here too.
//
// Expects: job.wgsl, lines.wgsl, BUNDLES, RUN, RUN_TILES.

// x counts the columns, y the species and z the windows.
@compute @workgroup_size(THREADS)
fn main(@builtin(local_invocation_index) thread: u32, @builtin(workgroup_id) group: vec3u) {
  if progress[group.z].stage >= FINISHED {
    return;
  }
  segment = thread / BUNDLES;
  bundle = thread % BUNDLES;
  let firstTile = vec2u(group.x * BUNDLES + bundle, segment * RUN_TILES);

  var sum: Run;
  let cycle = cycleOf(group);
  for (var left = cycle.y; left > 0u; left--) {
    let turn = left - 1u;
    let inverseShift = headingOf(cycle.x + turn).x;
    var gap: Run;
    for (var k = 0; k < RUN_TILES; k++) { // unrolled
      let tile = firstTile + vec2u(0u, k);
      if all(tile < job.tiles) {
        let term = terms[tileInTerms(group, turn, tile)];
        for (var i = 0; i < 4; i++) { // unrolled
          gap[4 * k + i] = inverseShift * term[i] - sum[4 * k + i];
        }
      }
    }
    let solved = applyShift(cycle.x + turn, gap);
    for (var i = 0; i < RUN; i++) { // unrolled
      sum[i] += 2 * solved[i];
    }
  }

  for (var k = 0; k < RUN_TILES; k++) { // unrolled
    let tile = firstTile + vec2u(0u, k);
    if all(tile < job.tiles) {
      for (var i = 0; i < 4; i++) { // unrolled
        field[tileInField(group, tile) + i * job.tiles.x] = sum[4 * k + i];
      }
    }
  }
}
