import type { Discretisation } from "./discretisation.ts";

/** A view of one species' values in a state. */
export function speciesBlock(space: Discretisation, state: Float64Array, species: number): Float64Array {
  const length = space.size / space.species.length;
  return state.subarray(species * length, (species + 1) * length);
}

export function speciesNorms(space: Discretisation, state: Float64Array): number[] {
  return space.species.map((_, species) => space.speciesNorm(speciesBlock(space, state, species)));
}

/** The L2 norm over all species. */
export function norm(space: Discretisation, state: Float64Array): number {
  return Math.hypot(...speciesNorms(space, state));
}

/** The L2 norm of a - b. */
export function distance(
  space: Discretisation,
  a: Float64Array,
  b: Float64Array,
  scratch: Float64Array = new Float64Array(space.size),
): number {
  for (let i = 0; i < space.size; i++) scratch[i] = a[i] - b[i];
  return norm(space, scratch);
}
