import { combine, overwrite } from "../numerics/vectors.ts";
import { largerOf, type StateStore } from "./store.ts";

/** States in the host's memory. An edge is a view of its `levels` states, each of `size` values. */
export function hostStore(
  levels: number,
  size: number,
  speciesNorms: (state: Float64Array) => number[],
): StateStore<Float64Array> {
  return {
    allocate: (count) => new States(count, levels, size),
    combine,
    overwrite,
    // Not async: a norm that throws must end the run at once, and leave no rejected promise unheard.
    measure(edge, which) {
      const sizes = [];
      for (let level = 0; level < (which === "all" ? levels : 1); level++) {
        const bySpecies = speciesNorms(levelOf(edge, level, size));
        sizes.push({ overall: Math.hypot(...bySpecies), bySpecies });
      }
      return Promise.resolve(sizes.reduce(largerOf));
    },
    read: async (edge) => levelOf(edge, 0, size),
  };
}

/** For each edge or window n, some states of equal size, in one array indexed [n][level][entry]. */
export class States {
  readonly values: Float64Array;
  private readonly levels: number;
  private readonly size: number;

  constructor(count: number, levels: number, size: number) {
    this.values = new Float64Array(count * levels * size);
    this.levels = levels;
    this.size = size;
  }

  /** A view of n's levels, the newest first. */
  at(n: number): Float64Array {
    return this.range(n, n + 1);
  }

  /** A view of one of them. */
  state(n: number, level: number = 0): Float64Array {
    return levelOf(this.values, n * this.levels + level, this.size);
  }

  /** A view of every level from `first` up to `end`. */
  range(first: number, end: number): Float64Array {
    return this.values.subarray(first * this.levels * this.size, end * this.levels * this.size);
  }
}

/** A view of one state among levels that lie one after another. */
export function levelOf(levels: Float64Array, level: number, size: number): Float64Array {
  return levels.subarray(level * size, (level + 1) * size);
}
