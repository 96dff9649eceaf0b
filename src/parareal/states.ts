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
