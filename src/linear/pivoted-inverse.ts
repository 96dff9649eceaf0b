/** Rows are exchanged when that multiplies the product of their diagonal entries by more than this. */
export const EXCHANGE_GAIN = 64;

/**
 * Inverts square matrices of one size by Gauss-Jordan elimination. Partial pivoting would compare a
 * temperature with a trace concentration; the gain of an exchange is the same in any units.
 */
export class PivotedInverse {
  private readonly size: number;
  private readonly exchanges: Int32Array;

  constructor(size: number) {
    this.size = size;
    this.exchanges = new Int32Array(size);
  }

  /** In place, for the matrix stored by rows from `matrix[at]`. Returns the sign of its determinant. */
  invert(matrix: Float64Array, at: number): number {
    const { size, exchanges } = this;
    let sign = 1;
    for (let k = 0; k < size; k++) {
      const pivotRow = at + k * size;
      const chosen = this.chooseRow(matrix, at, k);
      exchanges[k] = chosen;
      if (chosen !== k) {
        exchange(matrix, pivotRow, at + chosen * size, 1, size);
        sign = -sign;
      }
      const inverse = 1 / matrix[pivotRow + k];
      if (inverse < 0) sign = -sign;
      matrix[pivotRow + k] = 1;
      for (let j = 0; j < size; j++) matrix[pivotRow + j] *= inverse;
      for (let row = at; row < at + size * size; row += size) {
        const multiple = matrix[row + k];
        if (row === pivotRow || multiple === 0) continue;
        matrix[row + k] = 0;
        for (let j = 0; j < size; j++) matrix[row + j] -= multiple * matrix[pivotRow + j];
      }
    }
    for (let k = size - 2; k >= 0; k--) {
      if (exchanges[k] !== k) exchange(matrix, at + k, at + exchanges[k], size, size);
    }
    return sign;
  }

  private chooseRow(matrix: Float64Array, at: number, k: number): number {
    const { size } = this;
    let chosen = k;
    let best = EXCHANGE_GAIN * Math.abs(matrix[at + k * size + k]);
    for (let row = k + 1; row < size; row++) {
      const below = matrix[at + row * size + k];
      if (below === 0) continue;
      // Any entry is a better pivot than 0, even one that gains nothing.
      const score =
        Math.abs((below / matrix[at + row * size + row]) * matrix[at + k * size + row]) || Number.MIN_VALUE;
      if (score > best) [chosen, best] = [row, score];
    }
    return chosen;
  }
}

/** Exchanges two rows or two columns. */
function exchange(matrix: Float64Array, first: number, second: number, stride: number, count: number): void {
  for (let offset = 0; offset < stride * count; offset += stride) {
    const held = matrix[first + offset];
    matrix[first + offset] = matrix[second + offset];
    matrix[second + offset] = held;
  }
}
