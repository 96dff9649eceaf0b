// The scan across a workgroup as a butterfly of shuffles in each subgroup, then a walk over the
// subgroups' segments. One barrier.
//
// Expects: progress.wgsl, scan.wgsl, segment.wgsl, THREADS.

// A subgroup has at least 4 lanes.
var<workgroup> groupSegments: array<Segment, THREADS / 4>;
var<workgroup> ranksTaken: atomic<u32>;
var<private> width: u32;
var<private> hasGaps: bool;

struct Invocation {
  @builtin(subgroup_invocation_id) lane: u32,
}

// Nothing ties subgroups to local_invocation_index, so each draws its place in the line.
fn takeRank(invocation: Invocation) -> u32 {
  width = subgroupAdd(1u);
  // No known driver leaves a subgroup's lanes unfilled here, but WGSL allows it.
  hasGaps = invocation.lane >= width || countOneBits(width) != 1u;
  var first = 0u;
  if subgroupElect() {
    first = atomicAdd(&ranksTaken, width);
  }
  return subgroupBroadcastFirst(first) + invocation.lane;
}

fn exchange(segment: Segment) -> vec2f {
  var near = Sides(EMPTY, EMPTY);
  var joined = segment;
  for (var span = 1u; span < width; span *= 2u) {
    let other = Segment(subgroupShuffleXor(joined.first, span), subgroupShuffleXor(joined.last, span));
    let isLeftHalf = (rank & span) == 0u;
    if isLeftHalf {
      near.after = join(near.after, other);
      joined = join(joined, other);
    } else {
      near.before = join(other, near.before);
      joined = join(other, joined);
    }
  }
  let group = rank / width;
  if rank % width == 0u {
    groupSegments[group] = joined;
  }
  workgroupBarrier();

  var far = Sides(EMPTY, EMPTY);
  for (var i = 0u; i < THREADS / width; i++) {
    far = gather(far, groupSegments[i], i == group);
  }
  noteFault(hasGaps, true);
  return neighbours(segment, near, far);
}

// The value to offer to an atomicMax: one lane speaks for its subgroup.
fn offer(bits: vec2u) -> vec2u {
  let largest = subgroupMax(bits);
  return select(vec2u(), largest, subgroupElect());
}
