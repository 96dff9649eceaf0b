// Thomas's algorithm: one thread a window, many steps in a dispatch, the matrix factored once.
// `matrix` holds (inverse pivot, forward, backward), as in src/space/line/tridiagonal.ts.
// `levels` is [level][node][window], so that neighbouring threads read neighbouring words.
//
// Expects: heat.wgsl, THREADS.

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let stride = job.windows;
  if (id.x >= stride) { return; }
  let last = job.nodes - 1;
  let steps = job.steps;
  let massBeside = job.massBeside;
  let massOwn = job.massOwn;
  var newer = job.newer * job.nodes * stride + id.x;
  var older = (1 - job.newer) * job.nodes * stride + id.x;

  for (var step = 0u; step < steps; step++) {
    var before = 0.0;
    var here = history(newer, older, stride);
    var carry = 0.0;
    for (var i = 1u; i < last; i++) {
      let after = history(newer, older, (i + 1) * stride);
      let factors = matrix[i];
      carry = factors.x * (massOwn * here + massBeside * (before + after)) + factors.y * carry;
      levels[older + i * stride] = carry;
      before = here;
      here = after;
    }
    carry = 0.0;
    for (var i = last - 1; i > 0; i--) {
      carry = levels[older + i * stride] + matrix[i].z * carry;
      levels[older + i * stride] = carry;
    }
    let written = older;
    older = newer;
    newer = written;
  }
}
