/** Coefficients from the constant term up. */
export function evaluate(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let power = coefficients.length - 1; power >= 0; power--) sum = sum * x + coefficients[power];
  return sum;
}

/** p + factor * q, coefficient by coefficient. */
export function combine(p: readonly number[], factor: number, q: readonly number[]): number[] {
  return Array.from({ length: Math.max(p.length, q.length) }, (_, i) => (p[i] ?? 0) + factor * (q[i] ?? 0));
}

export function product(p: readonly number[], q: readonly number[]): number[] {
  return Array.from({ length: p.length + q.length - 1 }, (_, power) =>
    p.reduce((sum, coefficient, i) => sum + coefficient * (q[power - i] ?? 0), 0),
  );
}

/** Long division by a polynomial whose leading coefficient is 1. */
export function divide(
  p: readonly number[],
  divisor: readonly number[],
): { quotient: number[]; remainder: number[] } {
  const degree = divisor.length - 1;
  const rest = [...p];
  for (let power = p.length - 1; power >= degree; power--)
    for (let i = 0; i < degree; i++) rest[power - degree + i] -= rest[power] * divisor[i];
  return { quotient: rest.slice(degree), remainder: rest.slice(0, degree) };
}

/** Without the leading coefficients that are zero. */
export function trimmed(coefficients: readonly number[]): number[] {
  return coefficients.slice(0, coefficients.findLastIndex((coefficient) => coefficient !== 0) + 1);
}

/** The roots in (0, infinity) in ascending order, with those where the graph only touches the axis. */
export function positiveRoots(coefficients: readonly number[]): number[] {
  const p = trimmed(coefficients);
  if (p.length < 2) return [];
  if (p[0] === 0) return positiveRoots(p.slice(1));
  const sizes = p.map(Math.abs);
  const signAt = (x: number): number => {
    const value = evaluate(p, x);
    return Math.abs(value) <= 16 * Number.EPSILON * evaluate(sizes, x) ? 0 : Math.sign(value);
  };
  // p is monotonic between its turning points, and has no root beyond Cauchy's bound.
  const turns = positiveRoots(p.slice(1).map((coefficient, i) => coefficient * (i + 1)));
  const ends = [0, ...turns, 2 * (1 + Math.max(...sizes) / sizes[p.length - 1])];
  return ends.slice(1).flatMap((end, i) => {
    const [before, after] = [signAt(ends[i]), i === turns.length ? Math.sign(p[p.length - 1]) : signAt(end)];
    if (after === 0) return [end];
    if (before !== -after) return [];
    let [low, high] = [ends[i], end];
    while (high - low > 1e-12 * high) {
      const middle = (low + high) / 2;
      if (Math.sign(evaluate(p, middle)) === before) low = middle;
      else high = middle;
    }
    return [high];
  });
}

const HIGHEST_DEGREE = 6;
const re = new Float64Array(HIGHEST_DEGREE + 1);
const im = new Float64Array(HIGHEST_DEGREE + 1);

/**
 * The largest modulus among the roots of x^n + c[0] x^(n-1) + ... + c[n-1], n <= 6, c = real + i imaginary.
 * It bisects on the radius, so clustered roots cannot stall it as they do a root finder.
 */
export function rootRadius(real: readonly number[], imaginary: readonly number[], accuracy: number): number {
  let size = 0;
  for (let k = 0; k < real.length; k++) {
    size = Math.max(size, (real[k] ** 2 + imaginary[k] ** 2) ** (0.5 / (k + 1)));
  }
  if (real.length === 1 || !Number.isFinite(size)) return size;
  // Vieta's formulas give the lower bound, Fujiwara the upper.
  let [low, high] = [size / real.length, 2 * size];
  while (high > low * (1 + accuracy)) {
    const middle = (low + high) / 2;
    if (rootsWithin(real, imaginary, middle)) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}

/**
 * Whether all roots of that polynomial lie inside a circle, by the Schur-Cohn test: it removes one degree at a
 * time, keeping the number of roots outside.
 */
export function rootsWithin(real: readonly number[], imaginary: readonly number[], radius: number): boolean {
  re[0] = 1;
  im[0] = 0;
  for (let k = 0, scale = 1 / radius; k < real.length; k++, scale /= radius) {
    re[k + 1] = real[k] * scale;
    im[k + 1] = imaginary[k] * scale;
  }
  for (let degree = real.length; degree > 0; degree--) {
    const a = re[degree] / re[0];
    const b = im[degree] / re[0];
    if (!(a * a + b * b < 1)) return false;
    for (let i = 0, j = degree; i <= j; i++, j--) {
      const nextRe = re[i] - (a * re[j] + b * im[j]);
      const nextIm = im[i] - (b * re[j] - a * im[j]);
      const mirroredRe = re[j] - (a * re[i] + b * im[i]);
      im[j] -= b * re[i] - a * im[i];
      re[j] = mirroredRe;
      re[i] = nextRe;
      im[i] = nextIm;
    }
  }
  return true;
}
