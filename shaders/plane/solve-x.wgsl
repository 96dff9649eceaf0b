// The first half of the diffusion's solve: each F_j(H) r of lines.wgsl, along the rows. Neighbouring threads take
// neighbouring tiles of a row, and turn them in registers.
//
// Expects: job.wgsl, lines.wgsl, BUNDLES, RUN, RUN_TILES, SEGMENTS.

// x counts the rows, y the species and z the windows.
@compute @workgroup_size(THREADS)
fn main(@builtin(local_invocation_index) thread: u32, @builtin(workgroup_id) group: vec3u) {
  if progress[group.z].stage >= FINISHED {
    return;
  }
  segment = thread % SEGMENTS;
  bundle = thread / SEGMENTS;
  let firstTile = vec2u(segment * RUN_TILES, group.x * BUNDLES + bundle);

  var rest: Run;
  for (var k = 0; k < RUN_TILES; k++) { // unrolled
    let tile = firstTile + vec2u(k, 0u);
    if all(tile < job.tiles) {
      let at = tileInField(group, tile) + vec4u(0u, 1u, 2u, 3u) * job.tiles.x;
      let turned = transpose(mat4x4f(field[at.x], field[at.y], field[at.z], field[at.w]));
      for (var i = 0; i < 4; i++) { // unrolled
        rest[4 * k + i] = turned[i];
      }
    }
  }

  let cycle = cycleOf(group);
  for (var turn = 0u; turn < cycle.y; turn++) {
    let term = applyShift(cycle.x + turn, rest);
    for (var k = 0; k < RUN_TILES; k++) { // unrolled
      let tile = firstTile + vec2u(k, 0u);
      if all(tile < job.tiles) {
        let turned = mat4x4f(term[4 * k], term[4 * k + 1], term[4 * k + 2], term[4 * k + 3]);
        terms[tileInTerms(group, turn, tile)] = transpose(turned);
      }
    }
    for (var i = 0; i < RUN; i++) { // unrolled
      rest[i] -= 2 * term[i];
    }
  }
}
