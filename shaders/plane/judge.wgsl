// Decides from a pass's findings whether a window's step is finished, needs another pass, or has failed.
// A thread takes a window. Corrections count against their own species' size.
//
// Expects: job.wgsl, CHANGES, HAS_SLOPES, JUDGE_GROUP, TWO_FLOAT.

// A step gets this many rounds from its prediction, and as many again from the old state.
const MOST_ROUNDS = 60u;
// States come in with a size near 1. These bounds leave room in an f32 for their products with K.
const LARGEST_VALUE = 0x1p60f;
const SMALLEST_SIZE = 0x1p-70f;
// A correction this small is rounding itself: of the state, or in f32 of the terms that change it.
const ROUNDING_LEVEL = select(1e-8, 1e-14, TWO_FLOAT);
// A formula's own rounding can keep the corrections this large for ever. It shows when they shrink this little.
const NOISE_LEVEL = select(2e-6, 3e-12, TWO_FLOAT);
const STALLED_RATE = 0.8;
// A prediction that misses by less is harmless, even if the one before it did better.
const SMALL_MISS = 1e-4;

@group(0) @binding(1) var<storage, read_write> progress: array<Progress>;

var<private> own: Progress;

// What `findings` held after a pass.
struct Measures {
  correction: vec4f,
  size: vec4f,
  stiffness: u32,
  isSound: bool,
}

// Takes a window's findings, and clears them.
fn collect(window: u32) -> Measures {
  var measures: Measures;
  measures.stiffness = atomicExchange(&findings[window].stiffness, 0u);
  measures.isSound = atomicExchange(&findings[window].hasFault, 0u) == 0u;
  for (var s = 0u; s < 4u; s++) {
    let correction = atomicExchange(&findings[window].correction[s], 0u);
    let size = atomicExchange(&findings[window].size[s], 0u);
    if max(correction, size) > orderedBits(LARGEST_VALUE) {
      measures.isSound = false;
    } else {
      measures.correction[s] = bitcast<f32>(correction);
      measures.size[s] = bitcast<f32>(size);
    }
  }
  return measures;
}

// The last step's size stands in where a whole species passes through zero.
fn relativeCorrection(size: vec4f) -> f32 {
  let shares = own.correction / max(max(size, own.lastSize / 2), max(own.correction, vec4f(SMALLEST_SIZE)));
  return max(max(shares.x, shares.y), max(shares.z, shares.w));
}

// Whether the error that is left after a round with this correction is small enough.
fn isSolved(correction: f32) -> bool {
  let observed = select(1, correction / max(own.lastCorrection, SMALLEST_SIZE), own.rounds > 0u);
  // Without slopes the solves alone decide the rate, and the host knows how good they are.
  let rate = max(job.contraction, select(0, observed, HAS_SLOPES));
  let isNoise = own.rounds > 0u && observed > STALLED_RATE && correction <= NOISE_LEVEL;
  return correction * rate <= job.tolerance * (1 - rate) || correction <= ROUNDING_LEVEL || isNoise;
}

// A miss that grows shows a jump or a kink, which a long prediction magnifies, so it starts again from one change.
fn ratePredictor(miss: f32) {
  if miss > max(2 * own.lastMiss, SMALL_MISS) && own.step > 1u {
    own.predictorLength = min(own.predictorLength, 1u);
  }
  own.lastMiss = miss;
}

fn open(predictorLength: u32) {
  own.stage = OPENING;
  own.predictorLength = predictorLength;
  own.rounds = 0u;
}

// A prediction can overshoot out of a formula's domain; the old state cannot.
fn restartOrFail() {
  if own.predictorLength > 0u {
    open(0u);
  } else {
    own.stage = FAILED;
  }
}

fn finishStep(measures: Measures) {
  open(min(own.predictorLength + 1u, u32(CHANGES)));
  own.step++;
  own.lastSize = measures.size;
  own.stiffness = measures.stiffness;
  if own.step > own.steps {
    own.stage = FINISHED;
  }
}

fn endRound(measures: Measures) {
  let correction = relativeCorrection(measures.size);
  if own.rounds == 0u {
    ratePredictor(correction);
  }
  if isSolved(correction) {
    finishStep(measures);
    return;
  }
  own.lastCorrection = correction;
  own.stiffness = max(own.stiffness, measures.stiffness);
  own.rounds++;
  if own.rounds == MOST_ROUNDS {
    restartOrFail();
  }
}

fn judge(measures: Measures) {
  own.passes++;
  own.stage = CORRECTING;
  own.correction = max(own.correction, measures.correction);
  if measures.stiffness > own.stiffness + 1u {
    // This pass may have done harm. The trial state has taken the slot of the oldest change.
    own.stiffness = measures.stiffness;
    open(min(own.predictorLength, u32(CHANGES) - 1u));
  } else if !measures.isSound {
    restartOrFail();
  } else if own.damping > 0u {
    own.damping--;
    return;
  } else {
    endRound(measures);
  }
  own.damping = min(own.stiffness, job.deepest);
  own.correction = vec4f();
}

@compute @workgroup_size(JUDGE_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if id.x < arrayLength(&progress) && progress[id.x].stage < FINISHED {
    own = progress[id.x];
    judge(collect(id.x));
    progress[id.x] = own;
  }
}
