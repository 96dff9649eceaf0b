import type { LineOperator } from "./system.ts";

/** Eigenvalues are found to this ratio, and count as 0 below this share of the largest possible. */
const PRECISION = 1.001;
const LEAST_SHARE = 1e-30;

/** The extreme eigenvalues of C^-1 K without its advection, to 0.1%. A smallest one that is not positive reads 0. */
export function spectralRange(operator: LineOperator): { smallest: number; largest: number } {
  const free = operator.nodes - operator.ends.filter((end) => end.dirichlet).length;
  const [smallest, largest] = [1, free].map((rank) =>
    bisect(operator, (rate) => countBelow(operator, rate) >= rank),
  );
  return { smallest, largest };
}

/** How fast an end with a negative Robin coefficient makes a mode grow; 0 if none does. */
export function growthFromEnds(operator: LineOperator): number {
  if (operator.ends.every((end) => end.robinCoefficient >= 0)) return 0;
  return bisect(operator, (rate) => countBelow(operator, -rate) === 0);
}

/** The least rate for which `isEnough` holds. */
function bisect(
  { nodes, lower, upper, capacityMass, ends }: LineOperator,
  isEnough: (rate: number) => boolean,
): number {
  // C is at least a quarter of its diagonal, and K at most twice its own.
  let high = 0;
  for (let i = 0; i < nodes; i++) {
    const robin = ends.find(({ node }) => node === i)?.robinCoefficient ?? 0;
    const stiffness = Math.abs(lower[i] + (upper[i - 1] ?? 0)) + Math.abs(upper[i] + (lower[i + 1] ?? 0));
    high = Math.max(high, (8 * (stiffness / 2 + Math.abs(robin))) / capacityMass.diagonal[i]);
  }
  const floor = high * LEAST_SHARE;
  let low = floor;
  while (high > PRECISION * low && low > 0) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (isEnough(middle)) high = middle;
    else low = middle;
  }
  return low === floor ? 0 : high;
}

/** Sylvester's law: K - lambda C has one negative pivot for each eigenvalue below lambda. */
function countBelow({ nodes, lower, upper, capacityMass, ends }: LineOperator, lambda: number): number {
  const { diagonal, offDiagonal } = capacityMass;
  let count = 0;
  let passedOn = 1;
  let before = 0;
  let toPrevious = 0;
  for (let i = 0; i < nodes; i++) {
    const end = i === 0 ? ends[0] : i === nodes - 1 ? ends[1] : null;
    const after = i < nodes - 1 ? offDiagonal[i] : 0;
    const toNext = i < nodes - 1 ? (upper[i] + lower[i + 1]) / 2 + after * lambda : 0;
    if (!end?.dirichlet) {
      const excess =
        (end?.robinCoefficient ?? 0) - (before + diagonal[i] + after) * lambda + toPrevious * passedOn;
      const pivot = excess + toNext || Number.EPSILON * lambda * diagonal[i];
      if (pivot < 0) count++;
      passedOn = excess / pivot;
    }
    before = after;
    toPrevious = toNext;
  }
  return count;
}
