import { bdfFormula } from "./bdf.ts";
import { type Complex, over, type Pole, plus, powerOfOnePlus, scaled, times } from "./complex.ts";

/** Which map to fit: `steps` BDF steps of this order, from so many levels to as many. */
export interface WindowMap {
  order: number;
  steps: number;
  /** `order`, or 1 where each window starts BDF afresh. */
  levels: number;
  /** Whether the window begins from its newest level alone. */
  restarts?: boolean;
}

/** The contour of Trefethen, Weideman and Schmelzer (BIT 46, 2006): n (a theta cot(b theta) - c + i d theta). */
const TALBOT = { a: 0.5017, b: 0.6407, c: 0.6122, d: 0.2645 };
/** Newton's method follows the principal root from z = 0 in steps of at most this size. */
const CONTINUATION_STEP = 0.1;
const PASSES_A_STEP = 6;
const EDGE_SAMPLES = 32;

/**
 * A window of BDF steps as a rational function of A, the operator times the window's length.
 *
 * For one mode the window is C^J, with C the companion matrix at z = A / J. Of C's roots only the
 * principal one, zeta, outlives a window, so C^J is nearly zeta^J P, with P the projector on that root.
 * Cauchy's integral around A's spectrum turns this into a sum over `count` poles. P has rank one, so a
 * pole gathers the levels into one vector, solves once, and spreads the result.
 *
 * The contour holds modes that grow by up to exp(`growth`) in the window.
 */
export function fittedPoles(
  { order, steps, levels, restarts = levels === 1 }: WindowMap,
  count: number,
  growth: number = 0,
): Pole[] {
  const poles = contour(count).map(({ point, weight }): Pole => {
    const shift = plus(point, [growth, 0]);
    const decrement = principalDecrement(order, scaled(shift, -1 / steps));
    const back = (count: number): Complex => powerOfOnePlus(scaled(decrement, -1), count);
    return {
      shift,
      gather: restarts ? newestAlone(levels) : leftEigenvector(order, back),
      spread: Array.from({ length: levels }, (_, level) => times(weight, back(level - steps))),
    };
  });
  return growth === 0 ? keepingConstants(poles) : poles;
}

/** The factors that gather the newest of so many levels, and leave out the others. */
export function newestAlone(levels: number): Complex[] {
  return Array.from({ length: levels }, (_, level) => [level === 0 ? 1 : 0, 0]);
}

/** G's matrix for a mode that decays by about exp(-s) in the window, by rows. */
export function fittedMatrix(poles: Pole[], s: number): number[][] {
  const { gather, spread } = poles[0];
  const entry = (i: number, j: number): number =>
    poles.reduce(
      (sum, pole) => sum + over(times(pole.spread[i], pole.gather[j]), plus(pole.shift, [s, 0]))[0],
      0,
    );
  return spread.map((_, i) => gather.map((_, j) => entry(i, j)));
}

/**
 * The largest error of the contour's exp(-s) on the edge of a spectrum that leaves the real axis: the
 * parabola Im s = rotation + sqrt(peclet Re s). It is the error of a fit to very many steps.
 */
export function contourError(count: number, peclet: number, rotation: number): number {
  const terms = contour(count).flatMap(({ point: [x, y], weight }) => {
    const residue = times(weight, scaled([Math.cos(y), Math.sin(y)], Math.exp(x) / 2));
    return [1, -1].map((sign) => ({ x, y: sign * y, re: residue[0], im: sign * residue[1] }));
  });
  let largest = 0;
  for (let sample = 0; sample <= EDGE_SAMPLES; sample++) {
    // Beyond the contour's ends both functions are as good as zero.
    const decay = 4 * count * (sample / EDGE_SAMPLES) ** 3;
    const turn = rotation + Math.sqrt(peclet * decay);
    let [real, imaginary] = [-Math.exp(-decay) * Math.cos(turn), Math.exp(-decay) * Math.sin(turn)];
    for (const { x, y, re, im } of terms) {
      const square = (x + decay) ** 2 + (y + turn) ** 2;
      real += (re * (x + decay) + im * (y + turn)) / square;
      imaginary += (im * (x + decay) - re * (y + turn)) / square;
    }
    largest = Math.max(largest, Math.hypot(real, imaginary));
  }
  return largest;
}

/** The contour's points in the upper half plane. A weight is its derivative over i n, doubled for the conjugate point. */
function contour(count: number): { point: Complex; weight: Complex }[] {
  const { a, b, c, d } = TALBOT;
  const n = 2 * count;
  return Array.from({ length: count }, (_, p) => {
    const theta = ((2 * p + 1) * Math.PI) / n;
    const cotangent = 1 / Math.tan(b * theta);
    return {
      point: [n * (a * theta * cotangent - c), n * d * theta],
      weight: [2 * d, -2 * a * (cotangent - b * theta * (1 + cotangent ** 2))],
    };
  });
}

/** 1 - 1/zeta, the root d near -z of BDF's d + d^2/2 + ... + d^q/q = -z. */
function principalDecrement(order: number, z: Complex): Complex {
  const stops = Math.ceil(Math.hypot(...z) / CONTINUATION_STEP);
  let root: Complex = [0, 0];
  for (let pass = 0; pass < stops * PASSES_A_STEP; pass++) {
    let value = scaled(z, Math.floor(pass / PASSES_A_STEP + 1) / stops);
    let slope: Complex = [0, 0];
    let power: Complex = [1, 0];
    for (let j = 1; j <= order; j++) {
      slope = plus(slope, power);
      power = times(power, root);
      value = plus(value, scaled(power, 1 / j));
    }
    root = plus(root, scaled(over(value, slope), -1));
  }
  return root;
}

/** The row that picks the principal root's share out of the levels. `back(i)` is zeta^-i, its share of level i. */
function leftEigenvector(order: number, back: (count: number) => Complex): Complex[] {
  const { weights } = bdfFormula(order);
  const row = Array.from({ length: order }, (_, level) => {
    let sum: Complex = [0, 0];
    for (let j = level + 1; j <= order; j++)
      sum = plus(sum, scaled(back(j - level), weights[j - 1] - (weights[j] ?? 0)));
    return sum;
  });
  const length = row.reduce((sum, entry, level) => plus(sum, times(entry, back(level))), [0, 0]);
  return row.map((entry) => over(entry, length));
}

/** A mode that never decays would add up the fit's error over all windows, so the fit is made exact for it. */
function keepingConstants(poles: Pole[]): Pole[] {
  const gains = fittedMatrix(poles, 0).map((row) => row.reduce((sum, entry) => sum + entry));
  return poles.map((pole) => ({
    ...pole,
    spread: pole.spread.map((entry, level) => scaled(entry, 1 / gains[level])),
  }));
}
