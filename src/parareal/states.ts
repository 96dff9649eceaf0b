/** States indexed [n][level][node] in one array, where n counts edges or windows. */
export class States {
  readonly values: Float64Array;
  readonly levels: number;
  private readonly nodes: number;

  constructor(count: number, levels: number, nodes: number) {
    this.values = new Float64Array(count * levels * nodes);
    this.levels = levels;
    this.nodes = nodes;
  }

  /** A view of one state. */
  at(n: number, level: number = 0): Float64Array {
    const start = (n * this.levels + level) * this.nodes;
    return this.values.subarray(start, start + this.nodes);
  }

  /** A view of every level from `first` up to `end`. */
  range(first: number, end: number): Float64Array {
    return this.values.subarray(first * this.levels * this.nodes, end * this.levels * this.nodes);
  }
}
