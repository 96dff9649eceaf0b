// What depends on t alone, tabulated by the host for every step.
//
// Expects: exact.wgsl, two-float.wgsl, job.wgsl, Lanes, TIME_COLUMNS.

// [step][pairs: the columns in t, then the ends if they vary][slot]
@group(0) @binding(2) var<storage> times: array<Lanes>;

var<private> timeValues: array<Real, max(TIME_COLUMNS, 1)>;

fn timeColumn(index: u32) -> Real {
  return timeValues[index];
}

// Loads what depends on time, for the step with this number. Steps count from 1.
fn loadTime(step: u32) {
  let row = (max(step, 1u) - 1u) * (TIME_COLUMNS + 2u * job.endsVary);
  for (var i = 0; i < TIME_COLUMNS; i++) { // unrolled
    let at = 2u * (row + u32(i)) * job.slots + slot;
    timeValues[i] = real(times[at], times[at + job.slots]);
  }
  if job.endsVary == 1u {
    for (var side = 0; side < 2; side++) { // unrolled
      let at = 2u * (row + TIME_COLUMNS + u32(side)) * job.slots + slot;
      let factor = windowEnd(u32(side));
      let product = exactProduct(factor.hi, times[at]);
      endValues[side] = renormalise(product.hi, product.lo + factor.hi * times[at + job.slots] + factor.lo * times[at]);
    }
  }
}
