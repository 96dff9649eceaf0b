import { type CoarseFactor, coarseFactor } from "./coarse-factor.ts";
import { restartedWindowChange, windowChange } from "./fine-window.ts";
import { rootRadius } from "./polynomial.ts";
import type { Scheme, Spectrum } from "./scheme.ts";
import { characteristic, dot, matrixOf } from "./small-matrix.ts";
import { type Peak, supremum } from "./supremum.ts";

/** The range of J z that is searched. Outside it the rate has reached its limits. */
const SLOWEST = 1e-4;
const FASTEST = 1e8;

const MODES = { perDecade: 6, width: 0.01 };
const SPIKES = { perDecade: 60, width: 0.001 };
const PHASES = { perDecade: 3, width: 0.03 };
const ROOT_ACCURACY = 1e-5;

const EVERY_MODE: Spectrum = { smallest: 0, largest: Infinity };

/** The supremum of `modeRate` over a spectrum, and the z that attains it. Infinity where it is unbounded. */
export function sharpRate(scheme: Scheme, { smallest, largest }: Spectrum = EVERY_MODE): Peak {
  const { update, order, stepsPerWindow } = scheme;
  // The lagged update never damps the differences between levels, and divides them by 1 - R.
  if (update === "lagged" && order > 1 && smallest === 0) return { value: Infinity, at: 0 };
  const slowest = update === "lagged" && order > 1 ? 0 : SLOWEST;
  const clamp = (z: number): number =>
    Math.min(Math.max(z, slowest / stepsPerWindow), FASTEST / stepsPerWindow);
  const [low, high] = [clamp(smallest), clamp(largest)];
  const rate = (z: number): number => modeRate(scheme, z);
  const peak = supremum(rate, low, high, MODES);
  if (order <= 2) return peak;
  // Where two of BDF's spurious roots meet in their J-th power, a narrow spike stands on the broad peak.
  const spike = supremum(rate, Math.max(low, peak.at / 2), Math.min(high, peak.at * 2), SPIKES);
  return spike.value > peak.value ? spike : peak;
}

/**
 * The factor by which an iteration shrinks the error of one mode, over many windows: the largest spectral
 * radius, over the phase theta, of the symbol S = (I - exp(i theta) G)^-1 (F - G).
 */
export function modeRate({ coarse, update, order, stepsPerWindow }: Scheme, z: number): number {
  const factor = coarseFactor(coarse);
  const s = stepsPerWindow * z;
  const [loss, gap] = [factor.loss(s), factor.gap(s)];
  if (!(gap > 0)) return Infinity;
  if (update === "mixed" || order === 1) {
    return Math.abs(restartedWindowChange(order, z, stepsPerWindow) + loss) / gap;
  }
  const change = windowChange(order, z, stepsPerWindow);
  if (update === "lagged") {
    // G = R I commutes with F, so the worst phase is the one that makes the denominator 1 - |R|.
    const { coefficients } = characteristic(matrixOf(order, (i, j) => change[i][j] + (i === j ? loss : 0)));
    return rootRadius(coefficients, Array(order).fill(0), ROOT_ACCURACY) / gap;
  }

  // G is a single column, so S is F - G plus a matrix of rank one, and its characteristic polynomial is
  // fixed - weight * coupled, where only the weight depends on the phase.
  const losses = lossDifferences(factor, order, (i) => (update === "II" ? s - i * z : s));
  const column = losses.map((difference, j) => (j === 0 ? 1 : 0) - difference);
  const { coefficients: fixed, products } = characteristic(
    matrixOf(order, (i, j) => change[i][j] + (j === 0 ? losses[i] : Number(i === j))),
  );
  const coupled = products.map((product) => dot(product[0], column));
  const sign = loss > 1 ? -1 : 1;
  const radius = (theta: number): number => {
    // weight = 1 / (exp(-i theta) - R), with theta counted from the point of the circle nearest to R.
    const [x, y] = [gap - 2 * Math.sin(theta / 2) ** 2, Math.sin(theta)];
    const scale = sign / (x * x + y * y);
    const real = fixed.map((coefficient, k) => coefficient - scale * x * coupled[k]);
    const imaginary = coupled.map((coefficient) => scale * y * coefficient);
    return rootRadius(real, imaginary, ROOT_ACCURACY);
  };
  return Math.max(radius(0), supremum(radius, gap / 8, Math.PI, PHASES).value);
}

/** The backward differences, over the levels, of 1 - R at each level's own argument. */
function lossDifferences(factor: CoarseFactor, order: number, argument: (level: number) => number): number[] {
  const differences = Array.from({ length: order }, (_, level) => factor.loss(argument(level)));
  for (let j = 1; j < order; j++) {
    for (let i = order - 1; i >= j; i--) differences[i] = differences[i - 1] - differences[i];
  }
  return differences;
}
