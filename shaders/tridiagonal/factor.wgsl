// Factors one level: a thread eliminates its chunk's inner rows, and hands on the outer two. No barriers.
//
// A singular matrix seldom yields a pivot of exactly zero, and no fixed threshold tells its rounding error
// from the small, true pivots of a long Laplacian. So each entry carries a bound on its own error, and a
// pivot counts as zero when that bound reaches its size.
//
// Expects: exact.wgsl, two-float.wgsl, chunks.wgsl, exponents.wgsl, Stored, decode, exponentOf, NON_FINITE,
//   OK, SINGULAR, THREADS, UNSTABLE, WORDS_PER_FACTOR.

const ROUNDING = select(0x1p-23f, 0x1p-46f, TWO_FLOAT);
const SMALLEST_PIVOT = 0x1p-100f;
// Rows start at a size of 1. In a dominant or definite matrix no update to the diagonal exceeds that.
const LARGEST_UPDATE = 1024.0;

// Errors are counted in roundings: relative beside the diagonal, where nothing cancels, absolute on it.
struct Entry {
  value: Real,
  error: f32,
}

struct Row {
  lower: Entry,
  diagonal: Entry,
  upper: Entry,
}

@group(0) @binding(1) var<storage> lower: array<Stored>;
@group(0) @binding(2) var<storage> diagonal: array<Stored>;
@group(0) @binding(3) var<storage> upper: array<Stored>;
@group(0) @binding(4) var<storage> rows: array<Row>;
@group(0) @binding(5) var<storage, read_write> nextRows: array<Row>;
@group(0) @binding(6) var<storage, read_write> factors: array<f32>;
@group(0) @binding(7) var<storage, read_write> rowExponents: array<i32>;
@group(0) @binding(8) var<storage, read_write> matrixStatus: array<atomic<u32>>;

var<private> status: u32;

// The caller's rows are scaled by a power of two, to a largest entry between 1 and 2.
fn loadRow(chunk: Chunk, row: u32) -> Row {
  let at = chunk.start + row;
  if (level.depth > 0u) {
    return rows[at];
  }
  let before = select(Stored(), lower[at], chunk.firstRow + row > 0u);
  let after = select(Stored(), upper[at], chunk.firstRow + row + 1u < level.size);
  var exponent = max(exponentOf(diagonal[at]), max(exponentOf(before), exponentOf(after)));
  if (!isFinite(exponent)) {
    status = NON_FINITE;
  }
  if (!isFinite(exponent) || isZero(exponent)) {
    exponent = 0;
  }
  rowExponents[interleaved(chunk, row)] = exponent;
  let middle = decode(diagonal[at], -exponent);
  return Row(
    Entry(decode(before, -exponent), 0.5),
    Entry(middle, 0.5 * abs(high(middle))),
    Entry(decode(after, -exponent), 0.5),
  );
}

fn invertPivot(pivot: Entry) -> Entry {
  let size = abs(high(pivot.value));
  if (size <= max(ROUNDING * pivot.error, SMALLEST_PIVOT)) {
    status = max(status, SINGULAR);
    return Entry();
  }
  // Division may be off by 2.5 units, so the correction goes to second order.
  let guess = 1.0 / high(pivot.value);
  let miss = high(addFloat(multiplyFloat(pivot.value, -guess), 1.0));
  return Entry(addFloat(widen(guess), guess * (miss + miss * miss)), pivot.error / size + 0.5);
}

fn times(a: Entry, b: Entry) -> Entry {
  return Entry(multiply(a.value, b.value), a.error + b.error + 0.5);
}

fn negated(a: Entry) -> Entry {
  return Entry(negate(a.value), a.error);
}

fn lessened(entry: Entry, update: Entry) -> Entry {
  let size = abs(high(update.value));
  if (size > LARGEST_UPDATE) {
    status = max(status, UNSTABLE);
  }
  let value = subtract(entry.value, update.value);
  return Entry(value, entry.error + size * update.error + 0.5 * abs(high(value)));
}

// A factor takes two words where it keeps its low part.
fn keep(chunk: Chunk, row: u32, kind: u32, factor: Entry) {
  let at = factorIndex(chunk, row, kind) * WORDS_PER_FACTOR;
  factors[at] = high(factor.value);
  if (WORDS_PER_FACTOR == 2u) {
    factors[at + 1u] = low(factor.value);
  }
}

// As rows go, `first.upper` reaches on to the current row, and `current.lower` back to the first.
fn eliminate(chunk: Chunk, row: u32, current: Row, first: ptr<function, Row>, next: ptr<function, Row>) {
  let inversePivot = invertPivot(current.diagonal);
  let toNext = times((*next).lower, inversePivot);
  let toFirst = times((*first).upper, inversePivot);
  let onFirst = times(current.lower, inversePivot);
  let onNext = times(current.upper, inversePivot);
  keep(chunk, row, TO_NEXT, toNext);
  keep(chunk, row, TO_FIRST, toFirst);
  keep(chunk, row, INVERSE_PIVOT, inversePivot);
  keep(chunk, row, ON_FIRST, onFirst);
  keep(chunk, row, ON_NEXT, onNext);

  (*first).diagonal = lessened((*first).diagonal, times(toFirst, current.lower));
  (*first).upper = negated(times((*first).upper, onNext));
  (*next).diagonal = lessened((*next).diagonal, times(toNext, current.upper));
  (*next).lower = negated(times(toNext, current.lower));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  opaqueZero = level.zero;
  let chunk = chunkAt(id.x);
  if (chunk.system >= level.matrices) {
    return;
  }
  let kept = keptRows();
  var first = Row();
  var current = Row();
  for (var row = 0u; row <= chunk.length - kept; row++) {
    var next = Row();
    if (row < chunk.length) {
      next = loadRow(chunk, row);
    }
    if (row < kept) {
      first = next;
    } else if (row > kept) {
      eliminate(chunk, row - 1u, current, &first, &next);
    }
    current = next;
  }
  if (kept == 1u) {
    nextRows[2u * id.x] = first;
    nextRows[2u * id.x + 1u] = current;
  }
  if (status != OK) {
    atomicMax(&matrixStatus[level.firstMatrix + chunk.system], status);
  }
}
