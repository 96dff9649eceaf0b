import type { System } from "./system.ts";

/** The extreme eigenvalues of M^-1 K without its advection, to 0.1%. A smallest one that is not positive reads 0. */
export function spectralRange(system: System): { smallest: number; largest: number } {
  const { nodes, massCoupling, lower, upper, ends } = system;
  const conductance = upper.map((value, i) => (i < nodes - 1 ? (value + lower[i + 1]) / 2 : 0));

  // Sylvester's law: K - lambda M has one negative pivot for each eigenvalue below lambda.
  const countBelow = (lambda: number): number => {
    let count = 0;
    let passedOn = 1;
    for (let i = 0; i < nodes; i++) {
      const end = i === 0 ? ends[0] : i === nodes - 1 ? ends[1] : null;
      if (end?.dirichlet) continue;
      const toPrevious = i > 0 ? conductance[i - 1] + massCoupling * lambda : 0;
      const toNext = i < nodes - 1 ? conductance[i] + massCoupling * lambda : 0;
      const excess = (end ? end.robinCoefficient - 3 * lambda : -6 * lambda) + toPrevious * passedOn;
      const pivot = excess + toNext || Number.EPSILON * lambda;
      if (pivot < 0) count++;
      passedOn = excess / pivot;
    }
    return count;
  };

  const ceiling =
    4 *
    conductance.reduce(
      (a, b) => Math.max(a, b),
      Math.max(ends[0].robinCoefficient, ends[1].robinCoefficient),
    );
  const floor = ceiling * 1e-30;
  const eigenvalue = (rank: number): number => {
    let [low, high] = [floor, ceiling];
    while (high > 1.001 * low) {
      const middle = Math.sqrt(low) * Math.sqrt(high);
      if (countBelow(middle) >= rank) high = middle;
      else low = middle;
    }
    return low === floor ? 0 : high;
  };
  return { smallest: eigenvalue(1), largest: eigenvalue(nodes - ends.filter((end) => end.dirichlet).length) };
}
