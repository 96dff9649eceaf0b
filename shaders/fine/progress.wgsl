// Decides, from the size of each correction, whether a step is finished, needs another pass, or has failed.
// All of it is saved between dispatches, so the host can stop a kernel whenever its time slice is up.

const SETTLED = 0u;
// The next pass opens a step; goes on with one; or starts it again without the prediction.
const FRESH = 1u;
const CORRECTING = 2u;
const RESTARTING = 3u;
const FAILED = 4u;

const PASSES_AN_ATTEMPT = 40u;
// States come in with a size near 1.
const LARGEST = 0x1p60f;
const SMALLEST = 0x1p-70f;
const ROUNDING = select(2e-6, 3e-14, TWO_FLOAT);
// What a window reports in place of the number of its finished steps.
const REPORT_FAILED = 0xffffffffu;
const REPORT_CUT_SHORT = 0xfffffffeu;

struct Progress {
  step: u32,
  stage: Bits,
  // In this step.
  passes: Bits,
  lastCorrection: Lanes,
  size: Lanes,
}

struct Report {
  stepsFinished: Bits,
  budgetSpent: Bits,
}

@group(0) @binding(6) var<storage, read_write> reports: array<Report>;

var<private> progress: Progress;

fn isAt(stage: u32) -> Mask {
  return progress.stage == Bits(stage);
}

fn isWorking() -> Mask {
  return !(isAt(SETTLED) | isAt(FAILED));
}

fn stepsLeft() -> Bits {
  let left = windowSteps - min(Bits(progress.step) - Bits(isWorking()), windowSteps);
  return select(left, Bits(), isAt(FAILED));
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

// WGSL says nothing of NaN and infinity, but as integers their bits lie above every number's.
fn magnitudeBits(value: Lanes) -> Bits {
  return bitcast<Bits>(value) & Bits(0x7fffffffu);
}

// Takes the largest magnitudeBits of the pass's corrections and of its trial values.
fn endPass(correctionBits: Bits, sizeBits: Bits) {
  let isBroken = max(correctionBits, sizeBits) > magnitudeBits(Lanes(LARGEST));
  let correction = select(bitcast<Lanes>(correctionBits), Lanes(LARGEST), isBroken);
  // The last step's size stands in where the whole solution passes through zero.
  let size = max(select(bitcast<Lanes>(sizeBits), Lanes(), isBroken), max(progress.size / 2, Lanes(SMALLEST)));
  let relative = correction / max(size, correction);

  // A first pass has no earlier one to be compared with, so it allows for a strongly curved reaction.
  let curvature = select(64 * relative, Lanes(), LINEAR);
  let observed = relative / max(progress.lastCorrection, Lanes(SMALLEST));
  let ratio = select(curvature, observed, isAt(CORRECTING)) + job.contraction;
  let isSmall = (relative * ratio <= Lanes(job.tolerance)) | (relative <= Lanes(ROUNDING));
  // A formula's own rounding can keep the corrections above ROUNDING for ever.
  let isNoise = isAt(CORRECTING) & (ratio > Lanes(0.5)) & (relative <= Lanes(select(8, 300, TWO_FLOAT) * ROUNDING));

  let canRestart = (progress.passes < Bits(PASSES_AN_ATTEMPT)) & Mask(!DIRECT);
  let passes = progress.passes + 1u;
  let givesUp = isBroken | (passes % PASSES_AN_ATTEMPT == Bits());
  var stage = select(Bits(CORRECTING), select(Bits(FAILED), Bits(RESTARTING), canRestart), givesUp);
  stage = select(stage, Bits(SETTLED), (isSmall | isNoise | Mask(DIRECT)) & !isBroken);

  progress.stage = select(progress.stage, stage, isWorking());
  progress.passes = select(passes, Bits(PASSES_AN_ATTEMPT), givesUp);
  progress.lastCorrection = relative;
  progress.size = select(progress.size, size, stage == Bits(SETTLED));
}

// Some drivers end long loops without a word. That shows as both work and budget left over.
fn report(left: Bits, budgetLeft: u32) {
  var word = select(windowSteps - left, Bits(REPORT_CUT_SHORT), (left > Bits()) & Mask(budgetLeft > 0u));
  word = select(word, Bits(REPORT_FAILED), isAt(FAILED));
  // One report serves all the dispatches of a slice.
  let earlier = reports[slot];
  word = select(word, Bits(REPORT_CUT_SHORT), earlier.stepsFinished == Bits(REPORT_CUT_SHORT));
  reports[slot] = Report(word, earlier.budgetSpent + (job.budget - budgetLeft));
}
