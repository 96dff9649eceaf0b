// What all kernels of the plane share. A BDF step is solved in passes, and a pass is six dispatches over all windows:
//
//   open.wgsl       predicts the trial state, if this is a step's first pass
//   residual.wgsl   the trial state's residual, and the reaction's small solve at each node
//   solve-x.wgsl    the diffusion's solve, along the rows...
//   solve-y.wgsl    ...and along the columns
//   correct.wgsl    corrects the trial state, and measures by how much
//   judge.wgsl      decides whether the step is finished
//
// Each window goes at its own pace, so the host sends the same dispatches again and again and reads nothing between.
//
// Expects: nothing.

struct Species {
  // dt a / h^2 in x, then in y, as pairs.
  conductances: vec4f,
  // A bit for each side whose values are given: left, right, bottom, top.
  dirichletSides: u32,
  // The lowest eigenvalue of the part of Newton's matrix that the line solves invert.
  lowestEigenvalue: f32,
  // The damping that its diffusion calls for, which is the deepest that it takes: see reaction.wgsl.
  deepest: u32,
  // Where its entries start in `cycles`, which has one for each damping.
  firstCycle: u32,
}

struct Job {
  // Always 0; see pin().
  zero: u32,
  // The error that a step may keep, relative to each species' size, and the share of an error that a solve leaves.
  tolerance: f32,
  contraction: f32,
  mostShifts: u32,
  // By direction. The solves see the nodes in tiles of 4 x 4.
  nodes: vec2u,
  tiles: vec2u,
  isPeriodic: vec2u,
  // The table in t: a window's columns, the length of a column, and the row of this dispatch's first window.
  timeColumns: u32,
  batchSteps: u32,
  firstWindow: u32,
  // Of all species.
  deepest: u32,
  species: array<Species, 4>,
  // The first shift of a cycle, and how many it has.
  cycles: array<vec4u, 36>,
}

// The stages of a window.
const OPENING = 0u;
const CORRECTING = 1u;
const FINISHED = 2u;
const FAILED = 3u;

// Only judge.wgsl changes it. A vector has an entry for each species.
struct Progress {
  stage: u32,
  // The open step, from 1; how many the window has; and how many of the run's lie before them.
  step: u32,
  steps: u32,
  stepsBefore: u32,
  // How many earlier changes the step's prediction takes, and by how much the last prediction missed.
  predictorLength: u32,
  lastMiss: f32,
  // The damping that the reaction's slopes call for. A round of passes goes from there, or from job.deepest, down
  // to 0. So without a stiff reaction, a round is one pass.
  stiffness: u32,
  damping: u32,
  // The rounds of this step, the relative correction of the last one, and the passes of all steps.
  rounds: u32,
  lastCorrection: f32,
  passes: u32,
  // The largest correction of this round, and the largest value after the last step.
  correction: vec4f,
  lastSize: vec4f,
}

// What a pass has found, for judge.wgsl. The magnitudes are kept as their `magnitudeBits`.
struct Findings {
  correction: array<atomic<u32>, 4>,
  size: array<atomic<u32>, 4>,
  stiffness: atomic<u32>,
  hasFault: atomic<u32>,
}

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(2) var<storage, read_write> findings: array<Findings>;
