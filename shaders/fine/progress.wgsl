// Decides, from the size of each correction, whether a step is finished, needs another pass, or has failed.
// All of it is saved between dispatches, so the host can stop a kernel whenever its time slice is up.
//
// The host generates isSettled from src/stepping/newton-policy.ts.
//
// Expects: two-float.wgsl, job.wgsl, sizes.wgsl, Bits, Lanes, Mask, NewtonProgress, isSettled, DIRECT, LINEAR,
//   MOST_NEWTON_PASSES, REACTS, SINGULAR.

// The stages of a step.
const SETTLED = 0u;
// The next pass opens a step; goes on with one; or starts it again without the prediction.
const FRESH = 1u;
const CORRECTING = 2u;
const RESTARTING = 3u;
const FAILED = 4u;
// Without a reaction, another starting point changes nothing.
const CAN_RESTART = REACTS && !DIRECT;

// Sizes are relative to the solution's.
// A first pass has no earlier one to show how fast Newton's method converges, so it assumes that a
// correction c leaves an error of CURVATURE c^2, as under a strongly curved reaction and a long step.
const CURVATURE = 64.0;
// The true error is dt g'' c^2 / 2, whose sum over a run does not grow with the number of steps.
// So unlike job.tolerance, what is allowed for it need not shrink with them.
const CURVATURE_FLOOR = select(0x1p-24f, 0x1p-46f, TWO_FLOAT);

// What a window reports in place of the number of its finished steps. AT_ONCE is before any has settled.
const REPORT_FAILED = 0xffffffffu;
const REPORT_FAILED_AT_ONCE = 0xfffffffdu;
const REPORT_CUT_SHORT = 0xfffffffeu;

struct Progress {
  step: u32,
  stage: Bits,
  // The passes of this step. It gets MOST_NEWTON_PASSES from the prediction, and as many again from the old state.
  passes: Bits,
  lastCorrection: Lanes,
  // The size of the solution at the last step that settled; 0 before the first.
  size: Lanes,
  // How many differences the next prediction takes, and the first correction of the last one.
  predictorDegree: Bits,
  lastMiss: Lanes,
}

struct Report {
  stepsFinished: Bits,
  budgetSpent: Bits,
}

@group(0) @binding(6) var<storage, read_write> reports: array<Report>;

var<private> progress: Progress;
// The lanes in which this pass cannot be right. A flag, since any number that stood for it could overflow.
var<private> hasFault: Mask;

fn noteFault(lanes: Mask, matters: bool) {
  hasFault = hasFault | (lanes & Mask(matters));
}

fn isAt(stage: u32) -> Mask {
  return progress.stage == Bits(stage);
}

fn isRestarting() -> Mask {
  return isAt(RESTARTING) & Mask(CAN_RESTART);
}

fn isWorking() -> Mask {
  return !(isAt(SETTLED) | isAt(FAILED));
}

fn stepsLeft() -> Bits {
  let left = windowSteps - min(Bits(progress.step) - Bits(isWorking()), windowSteps);
  return select(left, Bits(), isAt(FAILED));
}

// How many steps of the run lie behind the state that this step starts from.
fn stepsBehind() -> Bits {
  return stepsBefore + progress.step - 1u;
}

// Moves on to the next step, once every lane has settled.
fn beginPass() {
  let goesOn = stepsLeft() > Bits();
  if !any(isWorking()) && any(goesOn) {
    progress.step++;
    progress.stage = select(progress.stage, Bits(FRESH), goesOn);
    progress.passes = Bits();
  }
}

// How far a node may be from its root, given Newton's correction. Beside a singularity, as of -sqrt(u) at 0,
// a huge slope makes the correction tiny however far off the root is. So where a correction is not small
// beside u itself, the slope is not trusted, and the correction counts as it would be without it.
// `damping` is the share by which the slope adds to the diagonal.
fn distanceToRoot(correction: Lanes, u: Lanes, damping: Lanes) -> Lanes {
  if !SINGULAR {
    return correction;
  }
  let size = abs(correction);
  let distrust = size / max(size, max(SMALL_BESIDE_U * abs(u), Lanes(0x1p-120f)));
  return size * (1 + distrust * clamp(damping, Lanes(), Lanes(LARGEST)));
}

// The magnitudeBits of a value, or more than any number's where a fault has been noted.
fn withFaults(bits: Bits) -> Bits {
  return select(bits, Bits(0x7fffffffu), hasFault);
}

fn newtonProgress(correction: Lanes, overall: Lanes) -> NewtonProgress {
  var known: NewtonProgress;
  known.earlierPasses = Lanes(passesOfAttempt());
  known.correction = correction;
  known.previous = progress.lastCorrection;
  known.overall = overall;
  known.contraction = Lanes(job.contraction);
  known.tolerance = Lanes(job.tolerance);
  if !LINEAR {
    // This rate lets a first pass settle once CURVATURE c^2 is within its own allowance.
    known.firstRate = correction * (CURVATURE * job.tolerance / max(job.tolerance, CURVATURE_FLOOR));
  }
  return known;
}

fn passesOfAttempt() -> Bits {
  return select(progress.passes, progress.passes - MOST_NEWTON_PASSES, progress.passes >= Bits(MOST_NEWTON_PASSES));
}

// The degree rises by one a step. A miss that grows shows a jump or a kink, which a high degree would
// magnify a hundredfold, so the predictor starts again from the last change alone.
fn ratePrediction(miss: Lanes) {
  let isSmooth = miss <= max(progress.lastMiss, Lanes(HARMLESS_MISS));
  let degree = select(Bits(), progress.predictorDegree + 1u, isSmooth);
  progress.predictorDegree = select(progress.predictorDegree, degree, isAt(FRESH));
  progress.lastMiss = select(progress.lastMiss, miss, isAt(FRESH));
}

// Takes the largest magnitudeBits of the pass's corrections, and of its trial values withFaults. `overall` is the
// correction beside all species' terms; for one species it tells nothing, and is 1.
fn endPass(correctionBits: Bits, sizeBits: Bits, overall: Lanes) {
  let isBroken = max(correctionBits, sizeBits) > magnitudeBits(Lanes(LARGEST));
  let correction = select(bitcast<Lanes>(correctionBits), Lanes(LARGEST), isBroken);
  // The last step's size stands in where the whole solution passes through zero.
  let size = max(select(bitcast<Lanes>(sizeBits), Lanes(), isBroken), max(progress.size / 2, Lanes(SMALLEST)));
  let relative = correction / max(size, correction);
  let settles = (isSettled(newtonProgress(relative, overall)) | Mask(DIRECT)) & !isBroken;
  ratePrediction(relative);
  progress.predictorDegree = select(progress.predictorDegree, Bits(), isBroken);

  let canRestart = (progress.passes < Bits(MOST_NEWTON_PASSES)) & Mask(CAN_RESTART);
  let givesUp = isBroken | (passesOfAttempt() == Bits(MOST_NEWTON_PASSES - 1u));
  let unsettled = select(Bits(CORRECTING), select(Bits(FAILED), Bits(RESTARTING), canRestart), givesUp);

  progress.stage = select(progress.stage, select(unsettled, Bits(SETTLED), settles), isWorking());
  progress.passes = select(progress.passes + 1u, Bits(MOST_NEWTON_PASSES), givesUp);
  progress.lastCorrection = relative;
  progress.size = select(progress.size, size, settles);
  hasFault = Mask();
}

// Some drivers end long loops without a word. That shows as both work and budget left over.
fn report(left: Bits, budgetLeft: u32) {
  let isCutShort = (left > Bits()) & Mask(budgetLeft > 0u);
  var word = select(windowSteps - left, Bits(REPORT_CUT_SHORT), isCutShort);
  let failure = select(Bits(REPORT_FAILED_AT_ONCE), Bits(REPORT_FAILED), progress.size > Lanes());
  word = select(word, failure, isAt(FAILED));
  // One report serves all the dispatches of a slice.
  let earlier = reports[slot];
  word = select(word, Bits(REPORT_CUT_SHORT), earlier.stepsFinished == Bits(REPORT_CUT_SHORT));
  reports[slot] = Report(word, earlier.budgetSpent + (job.budget - budgetLeft));
}
