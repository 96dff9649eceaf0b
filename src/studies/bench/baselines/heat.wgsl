// What the two textbook baselines share. A BDF2 step of the heat equation with zero ends is
//
//     (3 M + 2 tau K) u_new = M (4 u_newer - u_older)
//
// in plain f32, and u_new takes the place of u_older. Only the benchmark runs them.
//
// Expects: nothing.

struct Job {
  nodes: u32,
  windows: u32,
  // In this dispatch.
  steps: u32,
  // Which half of `levels` holds the newer level.
  newer: u32,
  // M's entry beside its diagonal, and on it.
  massBeside: f32,
  massOwn: f32,
}

// Not a uniform: lavapipe compiles a shader again when a uniform that bounds a loop changes.
@group(0) @binding(0) var<storage, read> job: Job;
// Three numbers a node, which each kernel explains. The rows of the ends are those of the identity.
@group(0) @binding(1) var<storage, read> matrix: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> levels: array<f32>;

fn history(newer: u32, older: u32, at: u32) -> f32 {
  return 4.0 * levels[newer + at] - levels[older + at];
}
