import { invertSmall } from "../numerics/invert-small.ts";
import { startingTableau } from "../numerics/tableaux.ts";
import { addScaled, dot, type Matrix, matrixOf, multiplyAdd, zeros } from "./small-matrix.ts";

/**
 * F - I, where F takes `steps` BDF steps of one mode, z = tau * lambda, and acts on the backward differences
 * (u, del u, del^2 u, ...) of the history. For a slow mode F is nearly a projection, and the eigenvalues that
 * decide convergence drown in its rounding; in this basis, and without the identity, they keep their digits.
 */
export function windowChange(order: number, z: number, steps: number): Matrix {
  // BDFq is the sum of del^j u / j, for j = 1..q, equal to -z u.
  const harmonic = [0];
  for (let j = 1; j <= order; j++) harmonic.push(harmonic[j - 1] + 1 / j);
  let power = matrixOf(order, (j, m) => (m > j ? 1 : 0) - (harmonic[m] + z) / (harmonic[order] + z));
  let change = zeros(order);
  for (let left = steps; left > 0; left = Math.floor(left / 2)) {
    if (left % 2 === 1) change = compose(change, power);
    if (left > 1) power = compose(power, power);
  }
  return change;
}

/** (I + a)(I + b) - I. */
function compose(a: Matrix, b: Matrix): Matrix {
  return multiplyAdd(a, b, addScaled(a, 1, b));
}

/** The factor, less 1, by which a window that restarts with Runge-Kutta steps multiplies one mode. */
export function restartedWindowChange(order: number, z: number, steps: number): number {
  const loss = startingLoss(order, z);
  const started = Array.from({ length: order }, (_, j) => (1 - loss) ** (order - 1 - j) * (-loss) ** j);
  let startingChange = 0;
  for (let step = 1; step < order; step++) startingChange -= loss * (1 + startingChange);
  return startingChange + dot(windowChange(order, z, steps - order + 1)[0], started);
}

/** 1 - R(z) of the starting method, whose result is its last stage: the last row of (I + zA)^-1 z c. */
function startingLoss(order: number, z: number): number {
  const { matrix, abscissae } = startingTableau(order);
  const size = abscissae.length;
  const inverse = new Float64Array(size * size);
  invertSmall(matrixOf(size, (i, j) => (i === j ? 1 : 0) + z * matrix[i][j]).flat(), inverse, 0);
  return z * dot([...inverse.subarray(-size)], abscissae);
}
