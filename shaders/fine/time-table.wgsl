// What depends on t alone, tabulated in float64 for every step of a batch.
//
// Expects: exact.wgsl, two-float.wgsl, job.wgsl, Bits, Lanes, LANES, LANE_NUMBERS, TIME_COLUMNS.

// [window][the formula's columns, then the ends that vary][step], each as hi and lo.
@group(0) @binding(2) var<storage> times: array<vec2f>;

var<private> timeValues: array<Real, max(TIME_COLUMNS, 1)>;

fn timeColumn(index: u32) -> Real {
  return timeValues[index];
}

// A column's entry for each of the slot's windows. A lane with no step left gets some other finite number.
fn timeEntry(column: u32, step: u32) -> Pair {
  let columns = TIME_COLUMNS + (job.varyingEnds & 1u) + (job.varyingEnds >> 1u);
  var entry: Pair;
  for (var lane = 0; lane < LANES; lane++) { // unrolled
    let pair = times[((job.firstWindow + slot * LANES + lane) * columns + column) * job.batchSteps + max(step, 1u) - 1u];
    let isLane = LANE_NUMBERS == Bits(lane);
    entry = Pair(select(entry.hi, Lanes(pair.x), isLane), select(entry.lo, Lanes(pair.y), isLane));
  }
  return entry;
}

// Loads what depends on time, for the step with this number. Steps count from 1.
fn loadTime(step: u32) {
  for (var i = 0; i < TIME_COLUMNS; i++) { // unrolled
    let entry = timeEntry(i, step);
    timeValues[i] = real(entry.hi, entry.lo);
  }
  for (var side = 0; side < 2; side++) { // unrolled
    let varies = (job.varyingEnds >> side) & 1u;
    if varies == 1u {
      // The right end's column follows the left one's, if that has any.
      let entry = timeEntry(TIME_COLUMNS + (job.varyingEnds & side), step);
      let factor = windowEnd(side);
      let product = exactProduct(factor.hi, entry.hi);
      endValues[side] = renormalise(product.hi, product.lo + factor.hi * entry.lo + factor.lo * entry.hi);
    }
  }
}
