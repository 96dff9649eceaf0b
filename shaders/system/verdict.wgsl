// What a pass measures on its way, and the verdict that progress.wgsl is then asked for.
// Every measure is the largest magnitudeBits of something, so threads can pool theirs with atomicMax.
//
// Expects: blocks.wgsl, job.wgsl, progress.wgsl, sizes.wgsl, DIFFUSION_SLACKS, LINEAR, MEASURES, SPECIES.

// The places of the measures. Each of the first six has one place for every species.
const CORRECTION = 0u;
const CHANGE = CORRECTION + SPECIES;
const SIZE = CHANGE + SPECIES;
// About the change that the other species would make in a step, if their terms did not cancel.
const TERMS = SIZE + SPECIES;
const DIFFUSION = TERMS + SPECIES;
const NEGATIVE_DIFFUSION = DIFFUSION + SPECIES;
// The last three have one place in all. STIFFNESS is the square of the factor by which a solve magnifies rounding errors.
const STIFFNESS = NEGATIVE_DIFFUSION + SPECIES;
const NO_CAPACITY = STIFFNESS + 1u;
const NEGATIVE_PIVOT = NO_CAPACITY + 1u;

const F32_ROUNDING = 0x1p-23f;
// A species that is nothing but the rounding of its terms never settles against its own size. It is measured
// against theirs too, provided that the solves are at least this good, and so are not what holds it back.
const GOOD_CONTRACTION = 1e-3;

var<private> largest: array<u32, MEASURES>;

fn measure(index: u32, value: f32) {
  largest[index] = max(largest[index], magnitudeBits(value));
}

// Moves the faults noted so far among the measures, which can be shared and saved.
fn measureFaults() {
  largest[SIZE] = withFaults(largest[SIZE]);
  measure(NEGATIVE_PIVOT, f32(hasNegativePivot));
  hasNegativePivot = false;
}

fn measured(index: u32) -> f32 {
  return bitcast<f32>(min(largest[index], magnitudeBits(LARGEST)));
}

fn hasWrongSign() -> bool {
  var isWrong = largest[NO_CAPACITY] > 0u;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    isWrong = isWrong || measured(NEGATIVE_DIFFUSION + s) > DIFFUSION_SLACKS[s] * measured(DIFFUSION + s);
  }
  return isWrong;
}

// Past a blow-up Newton's method can still find a root, far away and on a branch that no smaller step leads to.
fn hasLeapt() -> bool {
  var isFar = false;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    isFar = isFar || 2 * measured(CHANGE + s) > measured(SIZE + s);
  }
  return !LINEAR && isFar && largest[NEGATIVE_PIVOT] > 0u;
}

// Ends a pass. Each species' correction counts against that species' own size.
fn judgePass() {
  var bits = 0u;
  var relative = 0.0;
  var besideTerms = 0.0;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    bits = max(bits, max(largest[CORRECTION + s], largest[SIZE + s]));
    let correction = measured(CORRECTION + s);
    let size = max(max(measured(SIZE + s), correction), SMALLEST);
    relative = max(relative, correction / size);
    besideTerms = max(besideTerms, correction / max(size, measured(TERMS + s)));
  }

  // The matrix changes with the state, so the host cannot know how good an f32 solve is.
  job.contraction = min(F32_ROUNDING * (1 + sqrt(measured(STIFFNESS))), 1);
  let overall = select(1, besideTerms, job.contraction < GOOD_CONTRACTION);
  let isBroken = bits > magnitudeBits(LARGEST);
  endPass(magnitudeBits(relative), select(magnitudeBits(1), bits, isBroken), overall);

  // Newton's method may pass through a wrong sign, but a step may not end with one.
  if isAt(SETTLED) && (hasWrongSign() || hasLeapt()) {
    progress.stage = FAILED;
  }
  largest = array<u32, MEASURES>();
}
