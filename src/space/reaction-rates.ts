import type { SpectrumBounds } from "./discretisation.ts";

/**
 * Widens the bounds to the eigenvalues of the reaction's Jacobian, node by node. Beyond two species those of
 * each pair stand in for them: a bound by discs would see growth in every fast equilibrium.
 */
export function widenByPairs(
  bounds: SpectrumBounds,
  species: number,
  nodes: number,
  rates: (row: number, column: number) => (node: number) => number,
): void {
  for (let i = 0; i < species; i++) {
    // A lone species is paired with itself, without coupling.
    for (let j = species === 1 ? 0 : i + 1; j < species; j++) {
      const [first, firstBySecond, secondByFirst, second] = [
        rates(i, i),
        rates(i, j),
        rates(j, i),
        rates(j, j),
      ];
      for (let node = 0; node < nodes; node++) {
        const mean = (first(node) + second(node)) / 2;
        const coupling = i === j ? 0 : firstBySecond(node) * secondByFirst(node);
        const discriminant = (first(node) - mean) ** 2 + coupling;
        const spread = Math.sqrt(Math.max(discriminant, 0));
        if (spread - mean > bounds.decay) bounds.decay = spread - mean;
        if (spread + mean > bounds.growth) bounds.growth = spread + mean;
        if (-discriminant > bounds.rotation ** 2) bounds.rotation = Math.sqrt(-discriminant);
      }
    }
  }
}
