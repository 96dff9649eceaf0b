import { type Complex, over, plus, scaled, times } from "./complex.ts";
import { divide, evaluate, trimmed } from "./polynomial.ts";

/**
 * One real pole, or one complex pair, of some rational functions f_i with a common denominator. From y = 0,
 *
 *     y <- Re[ (sum_i weights_i w_i + carry y) / (s + shift) ]
 *
 * for each section in turn leaves y = sum_i f_i(s) w_i. Unlike partial fractions, this nested form stays
 * accurate where poles are close together or repeated.
 */
export interface Section {
  shift: Complex;
  weights: Complex[];
  carry: Complex;
}

/** A pair this near the real axis is taken for a real pole, which changes the function by the square of it. */
const NEARLY_REAL = 1e-4;
const MOST_TRIES = 4096;
/** A step that fails to lower |p| is shortened and turned by this factor. Only at a root does no direction lead down. */
const RETRY: Complex = [0.43, 0.67];

/** Each numerator must be of lower degree than the denominator. */
export function sectionsOf(
  numerators: readonly (readonly number[])[],
  denominator: readonly number[],
): Section[] {
  let rest = trimmed(denominator);
  const leading = rest[rest.length - 1];
  let tops = numerators.map((numerator) => numerator.map((coefficient) => coefficient / leading));
  const sections: Section[] = [];
  // Dividing out each root as it is found, the small ones first, keeps the product of the factors true even in a cluster.
  while (rest.length > 1) {
    const root = smallRoot(rest);
    const [re, im] = [-root[0], Math.abs(root[1])];
    const isReal = rest.length === 2 || im < NEARLY_REAL * Math.abs(re);
    const factor = isReal ? [re, 1] : [re * re + im * im, 2 * re, 1];
    const weightOf = ([constant = 0, slope = 0]: number[]): Complex =>
      isReal ? [constant, 0] : [slope, (constant - slope * re) / im];
    const divided = tops.map((top) => divide(top, factor));
    sections.push({
      shift: [re, isReal ? 0 : im],
      weights: divided.map(({ remainder }) => weightOf(remainder)),
      carry: weightOf([1]),
    });
    tops = divided.map(({ quotient }) => quotient);
    rest = divide(rest, factor).quotient;
  }
  return sections;
}

/** How far the sections of one function are from it, as a share of its largest value, over all scales of s > 0. */
export function sectionError(numerator: readonly number[], denominator: readonly number[]): number {
  const sections = sectionsOf([numerator], denominator);
  const modes = Array.from({ length: 25 }, (_, k) => 10 ** (k / 2 - 4));
  const values = modes.map((s) => evaluate(numerator, s) / evaluate(denominator, s));
  const nested = (s: number): number =>
    sections.reduce(
      (y, { shift, weights, carry }) => over(plus(weights[0], scaled(carry, y)), plus(shift, [s, 0]))[0],
      0,
    );
  return (
    Math.max(...modes.map((s, k) => Math.abs(nested(s) - values[k]))) / Math.max(...values.map(Math.abs))
  );
}

/** Newton's method from 0, downhill and outwards by bounded steps, so that as a rule it finds the smallest root. */
function smallRoot(p: number[]): Complex {
  const size = (z: Complex): number => Math.hypot(...z);
  const at = (q: number[], z: Complex): Complex =>
    q.reduceRight<Complex>((sum, coefficient) => plus(times(sum, z), [coefficient, 0]), [0, 0]);
  const derivative = p.slice(1).map((coefficient, i) => coefficient * (i + 1));
  // No root is smaller than this.
  const least =
    Math.min(...p.slice(1).map((coefficient, i) => Math.abs(p[0] / coefficient) ** (1 / (i + 1)))) / 2;
  let z: Complex = [0, 0];
  let step: Complex = [-least, 0];
  for (let tried = 0; tried < MOST_TRIES && size(step) > Number.EPSILON * size(z); tried++) {
    const next = plus(z, step);
    if (size(at(p, next)) < size(at(p, z))) {
      z = next;
      const [newton, longest] = [over(at(p, z), at(derivative, z)), Math.max(least, size(z))];
      step = Number.isFinite(size(newton))
        ? scaled(newton, -Math.min(1, longest / size(newton)))
        : [0, longest];
    } else step = times(step, RETRY);
  }
  return z;
}
