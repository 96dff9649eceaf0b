// Each loop has a function of its own, which an engine optimises early and once. Those that a run's
// host spends its time in take four entries a turn: V8 would inline a shorter one into its caller's
// half-optimised code, where it runs six times as slowly.

/** `count` vectors of zeros. */
export function vectors(length: number, count: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(length));
}

export function add(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] + b[i];
}

export function addMultiple(target: Float64Array, factor: number, values: Float64Array): void {
  const { length } = target;
  let i = 0;
  for (; i + 3 < length; i += 4) {
    target[i] += factor * values[i];
    target[i + 1] += factor * values[i + 1];
    target[i + 2] += factor * values[i + 2];
    target[i + 3] += factor * values[i + 3];
  }
  for (; i < length; i++) target[i] += factor * values[i];
}

/** out = p first + q second */
export function combine(
  p: number,
  first: Float64Array,
  q: number,
  second: Float64Array,
  out: Float64Array,
): void {
  for (let i = 0; i < out.length; i++) out[i] = p * first[i] + q * second[i];
}

export function sumOfMagnitudes(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
  return sum;
}

/** The largest magnitude; NaN if any value is. */
export function maxNorm(values: Float64Array): number {
  const last = values.length - 1;
  let largest = 0;
  for (let i = 0; i <= last; i += 4) {
    const a = Math.abs(values[i]);
    const b = Math.abs(values[Math.min(i + 1, last)]);
    const c = Math.abs(values[Math.min(i + 2, last)]);
    const d = Math.abs(values[Math.min(i + 3, last)]);
    if (!(a <= largest && b <= largest && c <= largest && d <= largest))
      largest = Math.max(largest, a, b, c, d);
  }
  return largest;
}

/** Where the values are largest in magnitude. */
export function peakOf(values: ArrayLike<number>): number {
  let peak = 0;
  for (let i = 1; i < values.length; i++) if (Math.abs(values[i]) > Math.abs(values[peak])) peak = i;
  return peak;
}

/** Copies `fresh` to `kept`, and leaves in `move` how far each value moved. */
export function overwrite(kept: Float64Array, fresh: Float64Array, move: Float64Array): void {
  const { length } = kept;
  // Two entries a turn, for the reason at the top of this file.
  for (let i = length % 2; i < length; i += 2) {
    const first = fresh[i];
    const second = fresh[i + 1];
    move[i] = first - kept[i];
    move[i + 1] = second - kept[i + 1];
    kept[i] = first;
    kept[i + 1] = second;
  }
  if (length % 2 === 1) [move[0], kept[0]] = [fresh[0] - kept[0], fresh[0]];
}
