import { fittedMatrix, fittedPoles } from "../numerics/fitted-poles.ts";
import { restartedWindowChange, windowChange } from "./fine-window.ts";
import type { Scheme } from "./scheme.ts";
import { addScaled, type Matrix, matrixOf, multiply, power, trace } from "./small-matrix.ts";

/** Enough for ten digits in two iterations. */
export const USUAL_POLES = 8;
/** Past this many, rounding outweighs what a pole gains. */
export const MOST_POLES = 12;

/**
 * The rate of the mode z under the `fitted` propagator. A run then ends after an iteration or two, before any
 * asymptotic rate has set in, so this estimates from above what a single iteration leaves: the defect
 * D = F - G in the error's own window, and the part of it that G carries on through all later ones.
 */
export function fittedRateOfModes(scheme: Scheme): (z: number) => number {
  const { order, update, stepsPerWindow, coarseSteps = 1, relaxation, poles = USUAL_POLES } = scheme;
  const levels = update === "mixed" ? 1 : order;
  const fit = fittedPoles({ order, levels, steps: stepsPerWindow / coarseSteps }, poles);
  const identity = matrixOf(levels, (i, j) => Number(i === j));
  const differences = differenceMatrix(levels);
  return (z) => {
    const change =
      levels === 1
        ? [[restartedWindowChange(order, z, stepsPerWindow)]]
        : multiply(differences, multiply(windowChange(order, z, stepsPerWindow), differences));
    const fine = addScaled(identity, 1, change);
    const coarse = power(fittedMatrix(fit, (stepsPerWindow * z) / coarseSteps), coarseSteps);
    const misfit = addScaled(fine, -1, coarse);
    const defect = relaxation === "FCF" ? multiply(misfit, fine) : misfit;
    // G has rank one to within the misfit, so its trace is its eigenvalue.
    const gap = 1 - Math.abs(trace(coarse));
    return gap > 0 ? largestRowSum(defect) + Math.abs(trace(multiply(coarse, defect))) / gap : Infinity;
  };
}

/** Takes the levels to their backward differences, and is its own inverse. */
function differenceMatrix(levels: number): Matrix {
  const entry = (i: number, j: number): number => (j === 0 ? 1 : (-entry(i, j - 1) * (i - j + 1)) / j);
  return matrixOf(levels, entry);
}

function largestRowSum(matrix: Matrix): number {
  return Math.max(...matrix.map((row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0)));
}
