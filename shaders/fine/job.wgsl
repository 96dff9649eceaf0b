// What the host tells a fine kernel: the parameters of a dispatch, and each window's own numbers.
//
// A slot is what one Lanes value holds: one window, or four.
//
// Expects: exact.wgsl, two-float.wgsl, Bits, Lanes, CONSTANTS.

struct Job {
  // Always 0; see pin().
  zero: u32,
  nodes: u32,
  slots: u32,
  // The row of the table in t that belongs to the first window.
  firstWindow: u32,
  // How much work this dispatch may do, in the kernel's own unit.
  budget: u32,
  // The error allowed in a step, and the share of a correction that an f32 solve gets wrong.
  tolerance: f32,
  contraction: f32,
  // Bit 0 if the left end's value depends on t, and bit 1 if the right one's does.
  varyingEnds: u32,
  // For the left end and the right: the Robin coefficient as hi and lo, and whether it is Dirichlet.
  robinCoefficients: vec4f,
  dirichlet: vec2u,
  // The length of a column of the table in t.
  batchSteps: u32,
}

// Not a uniform buffer: lavapipe would compile the kernel again for each new budget.
struct DispatchParameters {
  job: Job,
  // [row][slot]. A pair takes two rows, hi and then lo.
  windows: array<Bits>,
}

// The rows of `windows`: how many steps to take, how many of the run's lie before them, the pairs
// for the left end and the right, and the formula's constants as pairs.
const STEPS_ROW = 0u;
const STEPS_BEFORE_ROW = 1u;
const ENDS_ROW = 2u;
const CONSTANTS_ROW = 6u;

@group(0) @binding(0) var<storage> parameters: DispatchParameters;

var<private> job: Job;
var<private> slot: u32;
var<private> windowSteps: Bits;
var<private> stepsBefore: Bits;
// At each end, u if it is Dirichlet, and otherwise the flux.
var<private> endValues: array<Pair, 2>;
var<private> constants: array<Real, max(CONSTANTS, 1)>;

fn formulaConstant(index: u32) -> Real {
  return constants[index];
}

fn windowWord(row: u32) -> Bits {
  return parameters.windows[row * job.slots + slot];
}

fn windowPair(row: u32) -> Pair {
  return Pair(bitcast<Lanes>(windowWord(row)), bitcast<Lanes>(windowWord(row + 1u)));
}

// An end's value; or if that varies, the factor for its column of the table in t.
fn windowEnd(side: u32) -> Pair {
  return windowPair(ENDS_ROW + 2u * side);
}

// Every kernel calls this first.
fn openSlot(index: u32) {
  job = parameters.job;
  opaqueZero = job.zero;
  slot = index;
  windowSteps = windowWord(STEPS_ROW);
  stepsBefore = windowWord(STEPS_BEFORE_ROW);
  endValues = array(windowEnd(0u), windowEnd(1u));
  for (var i = 0; i < CONSTANTS; i++) { // unrolled
    let pair = windowPair(CONSTANTS_ROW + 2u * u32(i));
    constants[i] = real(pair.hi, pair.lo);
  }
}
