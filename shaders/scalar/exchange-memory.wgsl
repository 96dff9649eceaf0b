// The scan across a workgroup through its memory, in two levels of about sqrt(THREADS). Two barriers.
//
// Expects: scan.wgsl, segment.wgsl, GROUP, GROUPS, THREADS.

var<workgroup> segments: array<Segment, THREADS>;
var<workgroup> groupSegments: array<Segment, GROUPS>;

struct Invocation {
  @builtin(local_invocation_index) index: u32,
}

fn takeRank(invocation: Invocation) -> u32 {
  return invocation.index;
}

fn exchange(segment: Segment) -> vec2f {
  let group = rank / GROUP;
  let member = rank % GROUP;
  segments[rank] = segment;
  workgroupBarrier();

  var near = Sides(EMPTY, EMPTY);
  for (var i = 0; i < GROUP; i++) { // unrolled
    near = gather(near, segments[group * GROUP + i], i == member);
  }
  if member == 0u {
    groupSegments[group] = join(segment, near.after);
  }
  workgroupBarrier();

  var far = Sides(EMPTY, EMPTY);
  for (var i = 0; i < GROUPS; i++) { // unrolled
    far = gather(far, groupSegments[i], i == group);
  }
  return neighbours(segment, near, far);
}

// The value to offer to an atomicMax.
fn offer(bits: vec2u) -> vec2u {
  return bits;
}
