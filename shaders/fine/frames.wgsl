// The picture: every so many steps, the state at every so many nodes.
//
// Expects: job.wgsl, Bits, Mask, RECORDS.

// [window][row][column]
@group(0) @binding(5) var<storage, read_write> frames: array<vec2f>;

// The row of `frames` for the state after this step, or 0 if it is not kept.
fn frameRow(step: u32) -> Bits {
  let due = ((framePhase + step) % job.stepStride == Bits()) & Mask(RECORDS && step > 0u);
  return select(Bits(), (framePhase + step) / job.stepStride, due);
}

fn record(window: u32, row: u32, node: u32, value: vec2f) {
  if row > 0u && (node % job.nodeStride == 0u || node == job.nodes - 1u) {
    let column = (node + job.nodeStride - 1u) / job.nodeStride;
    frames[(window * job.frameRows + row) * job.frameColumns + column] = value;
  }
}
