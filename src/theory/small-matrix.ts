/** Square, row by row. */
export type Matrix = number[][];

export function matrixOf(size: number, entry: (row: number, column: number) => number): Matrix {
  const matrix: Matrix = [];
  for (let row = 0; row < size; row++) {
    matrix.push([]);
    for (let column = 0; column < size; column++) matrix[row].push(entry(row, column));
  }
  return matrix;
}

export function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  return matrixOf(a.length, (row, column) => {
    let sum = 0;
    for (let k = 0; k < a.length; k++) sum += a[row][k] * b[k][column];
    return sum;
  });
}

/**
 * The Faddeev-LeVerrier recurrence. det(x - A) = x^n + coefficients[0] x^(n-1) + ..., and
 * A adj(x - A) = products[0] x^(n-1) + products[1] x^(n-2) + ...
 */
export function characteristic(matrix: Matrix): { coefficients: number[]; products: Matrix[] } {
  const coefficients: number[] = [];
  const products = [matrix];
  for (let k = 1; ; k++) {
    const product = products[k - 1];
    const coefficient = -product.reduce((trace, row, i) => trace + row[i], 0) / k;
    coefficients.push(coefficient);
    if (k === matrix.length) return { coefficients, products };
    const shifted = matrixOf(matrix.length, (i, j) => product[i][j] + (i === j ? coefficient : 0));
    products.push(multiply(matrix, shifted));
  }
}
