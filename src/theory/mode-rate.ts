import { rootRadius, rootsWithin } from "../numerics/polynomial.ts";
import { type CoarseFactor, coarseFactor } from "./coarse-factor.ts";
import { restartedWindowChange, windowChange } from "./fine-window.ts";
import { fittedRateOfModes } from "./fitted-rate.ts";
import type { Scheme } from "./scheme.ts";
import { characteristic, dot, type Matrix, matrixOf, multiplyAdd } from "./small-matrix.ts";
import { type Objective, supremum } from "./supremum.ts";

const PHASES = { perDecade: 3, width: 0.03, contender: 0.9 };
const ROOT_ACCURACY = 1e-5;

/**
 * The factor by which an iteration shrinks the error of the mode z, over many windows: the largest spectral
 * radius, over the phase theta, of the symbol S = (I - exp(i theta) G)^-1 D. The defect D is F - G, and under
 * FCF relaxation (F - G) F.
 */
export function rateOfModes(scheme: Scheme): Objective {
  const { coarse, coarseSteps, update, order, stepsPerWindow, relaxation } = scheme;
  if (coarse === "fitted") return fittedRateOfModes(scheme);
  const factor = coarseFactor(coarse, coarseSteps);
  return (z, floor) => {
    const s = stepsPerWindow * z;
    const loss = factor.loss(s);
    const gap = factor.gap(s);
    if (!(gap > 0)) return Infinity;
    if (update === "mixed" || order === 1) {
      const change = restartedWindowChange(order, z, stepsPerWindow);
      return Math.abs((change + loss) * (relaxation === "FCF" ? 1 + change : 1)) / gap;
    }
    const change = windowChange(order, z, stepsPerWindow);
    const defect = (entry: (row: number, column: number) => number): Matrix => {
      const difference = matrixOf(order, entry);
      return relaxation === "FCF" ? multiplyAdd(difference, change, difference) : difference;
    };
    if (update === "lagged") {
      // G = R I commutes with F, so the worst phase is the one that makes the denominator 1 - |R|.
      const { coefficients } = characteristic(defect((i, j) => change[i][j] + (i === j ? loss : 0)));
      return rootRadius(coefficients, Array(order).fill(0), ROOT_ACCURACY) / gap;
    }

    // G is a single column: every level is predicted from the newest.
    const losses = lossDifferences(factor, order, (i) => (update === "II" ? s - i * z : s));
    const column = losses.map((difference, j) => (j === 0 ? 1 : 0) - difference);
    const { coefficients, products } = characteristic(
      defect((i, j) => change[i][j] + (j === 0 ? losses[i] : Number(i === j))),
    );
    const sign = loss > 1 ? -1 : 1;
    const coupled = products.map((product) => sign * dot(product[0], column));
    return worstPhase(coefficients, coupled, gap, floor);
  };
}

export function modeRate(scheme: Scheme, z: number): number {
  return rateOfModes(scheme)(z, 0);
}

/**
 * Where G has rank one and the eigenvalue R, the symbol is D plus a matrix of rank one. Its characteristic
 * polynomial is then `fixed` - weight * `coupled`, where only the weight 1 / (exp(-i theta) - |R|) depends on
 * the phase. This is the largest root over all phases; `gap` is 1 - |R|.
 */
function worstPhase(fixed: number[], coupled: number[], gap: number, floor: number): number {
  const real = fixed.slice();
  const imaginary = fixed.slice();
  const radius: Objective = (theta, least) => {
    const x = gap - 2 * Math.sin(theta / 2) ** 2;
    const y = Math.sin(theta);
    for (let k = 0; k < fixed.length; k++) {
      const scaled = coupled[k] / (x * x + y * y);
      real[k] = fixed[k] - x * scaled;
      imaginary[k] = y * scaled;
    }
    // One test rules out most phases, where finding the radius takes twenty.
    return least > 0 && rootsWithin(real, imaginary, least) ? 0 : rootRadius(real, imaginary, ROOT_ACCURACY);
  };
  const inPhase = radius(0, floor);
  return Math.max(inPhase, supremum(radius, gap / 8, Math.PI, PHASES, Math.max(inPhase, floor)).value);
}

/** The backward differences, over the levels, of 1 - R at each level's own argument. */
function lossDifferences(factor: CoarseFactor, order: number, argument: (level: number) => number): number[] {
  const differences = Array.from({ length: order }, (_, level) => factor.loss(argument(level)));
  for (let j = 1; j < order; j++) {
    for (let i = order - 1; i >= j; i--) differences[i] = differences[i - 1] - differences[i];
  }
  return differences;
}
