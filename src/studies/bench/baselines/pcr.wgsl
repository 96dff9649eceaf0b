// Parallel cyclic reduction: one dispatch a step, one workgroup a window, and the whole system in
// workgroup memory. Each of log2(NODES) rounds doubles the distance between the unknowns of a row.
// `matrix` holds a row's entries (below, on, above the diagonal); `levels` is [level][window][node].
//
// Expects: heat.wgsl, NODES, THREADS.

const ROWS_EACH = (NODES + THREADS - 1) / THREADS;
const IDENTITY = vec4f(0.0, 1.0, 0.0, 0.0);

// With the right-hand side in w.
var<workgroup> rows: array<vec4f, NODES>;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let newer = (job.newer * job.windows + group.x) * NODES;
  let older = ((1 - job.newer) * job.windows + group.x) * NODES;
  for (var i = thread; i < NODES; i += THREADS) {
    var load = 0.0;
    if (i > 0 && i < NODES - 1) {
      let beside = history(newer, older, i - 1) + history(newer, older, i + 1);
      load = job.massOwn * history(newer, older, i) + job.massBeside * beside;
    }
    rows[i] = vec4f(matrix[i].xyz, load);
  }
  storageBarrier();
  workgroupBarrier();

  var reduced: array<vec4f, ROWS_EACH>;
  for (var stride = 1u; stride < NODES; stride *= 2) {
    for (var turn = 0u; turn < ROWS_EACH; turn++) {
      let i = min(thread + turn * THREADS, NODES - 1);
      var before = IDENTITY;
      var after = IDENTITY;
      if (i >= stride) { before = rows[i - stride]; }
      if (i + stride < NODES) { after = rows[i + stride]; }
      let row = rows[i];
      let down = -row.x / before.y;
      let up = -row.z / after.y;
      reduced[turn] = vec4f(
        down * before.x,
        row.y + down * before.z + up * after.x,
        up * after.z,
        row.w + down * before.w + up * after.w,
      );
    }
    workgroupBarrier();
    for (var turn = 0u; turn < ROWS_EACH; turn++) {
      let i = thread + turn * THREADS;
      if (i < NODES) { rows[i] = reduced[turn]; }
    }
    workgroupBarrier();
  }

  for (var i = thread; i < NODES; i += THREADS) {
    levels[older + i] = rows[i].w / rows[i].y;
  }
}
