// Decides from a pass's findings whether a window's step is finished, needs another pass, or has failed.
// A thread takes a window. Corrections count against their own species' size.
// The host generates isSettled from src/stepping/newton-policy.ts. A round counts there as one pass.
//
// Expects: sizes.wgsl, job.wgsl, NewtonProgress, isSettled, CHANGES, JUDGE_GROUP, MOST_NEWTON_PASSES.

@group(0) @binding(1) var<storage, read_write> progress: array<Progress>;

// The progress of the thread's window.
var<private> current: Progress;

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
    if max(correction, size) > magnitudeBits(LARGEST) {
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
  let shares = current.correction / max(max(size, current.lastSize / 2), max(current.correction, vec4f(SMALLEST)));
  return max(max(shares.x, shares.y), max(shares.z, shares.w));
}

// Whether the error that is left after a round with this correction is small enough.
fn isSolved(correction: f32) -> bool {
  var known: NewtonProgress;
  known.earlierPasses = f32(current.rounds);
  known.correction = correction;
  known.previous = current.lastCorrection;
  // No correction of all species together is measured here, and 1 claims nothing.
  known.overall = 1;
  known.contraction = job.contraction;
  known.firstRate = 1;
  known.tolerance = job.tolerance;
  return isSettled(known);
}

// A miss that grows shows a jump or a kink, which a long prediction magnifies, so it starts again from one change.
fn ratePredictor(miss: f32) {
  if miss > max(2 * current.lastMiss, HARMLESS_MISS) && current.step > 1u {
    current.predictorLength = min(current.predictorLength, 1u);
  }
  current.lastMiss = miss;
}

fn open(predictorLength: u32) {
  current.stage = OPENING;
  current.predictorLength = predictorLength;
  current.rounds = 0u;
}

// A prediction can overshoot out of a formula's domain; the old state cannot.
fn restartOrFail() {
  if current.predictorLength > 0u {
    open(0u);
  } else {
    current.stage = FAILED;
  }
}

fn finishStep(measures: Measures) {
  open(min(current.predictorLength + 1u, u32(CHANGES)));
  current.step++;
  current.lastSize = measures.size;
  current.stiffness = measures.stiffness;
  if current.step > current.steps {
    current.stage = FINISHED;
  }
}

fn endRound(measures: Measures) {
  let correction = relativeCorrection(measures.size);
  if current.rounds == 0u {
    ratePredictor(correction);
  }
  if isSolved(correction) {
    finishStep(measures);
    return;
  }
  current.lastCorrection = correction;
  current.stiffness = max(current.stiffness, measures.stiffness);
  current.rounds++;
  if current.rounds == MOST_NEWTON_PASSES {
    restartOrFail();
  }
}

fn judge(measures: Measures) {
  current.passes++;
  current.stage = CORRECTING;
  current.correction = max(current.correction, measures.correction);
  if measures.stiffness > current.stiffness + 1u {
    // This pass may have done harm. The trial state has taken the slot of the oldest change.
    current.stiffness = measures.stiffness;
    open(min(current.predictorLength, u32(CHANGES) - 1u));
  } else if !measures.isSound {
    restartOrFail();
  } else if current.damping > 0u {
    current.damping--;
    return;
  } else {
    endRound(measures);
  }
  current.damping = min(current.stiffness, job.deepest);
  current.correction = vec4f();
}

@compute @workgroup_size(JUDGE_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if id.x < arrayLength(&progress) && progress[id.x].stage < FINISHED {
    current = progress[id.x];
    judge(collect(id.x));
    progress[id.x] = current;
  }
}
