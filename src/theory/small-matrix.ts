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

/** a b + sum. The innermost work of every prediction, so it calls nothing. */
export function multiplyAdd(a: Matrix, b: Matrix, sum: Matrix): Matrix {
  const size = a.length;
  const result: Matrix = [];
  for (let i = 0; i < size; i++) {
    const left = a[i];
    const row = sum[i].slice();
    for (let j = 0; j < size; j++) {
      let product = 0;
      for (let k = 0; k < size; k++) product += left[k] * b[k][j];
      row[j] += product;
    }
    result.push(row);
  }
  return result;
}

export function zeros(size: number): Matrix {
  return matrixOf(size, () => 0);
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  return multiplyAdd(a, b, zeros(a.length));
}

export function power(matrix: Matrix, exponent: number): Matrix {
  if (exponent === 1) return matrix;
  const even = power(multiply(matrix, matrix), exponent >> 1);
  return exponent % 2 === 1 ? multiply(even, matrix) : even;
}

/** a + factor b. */
export function addScaled(a: Matrix, factor: number, b: Matrix): Matrix {
  const result: Matrix = [];
  for (let i = 0; i < a.length; i++) {
    const row = a[i].slice();
    for (let j = 0; j < a.length; j++) row[j] += factor * b[i][j];
    result.push(row);
  }
  return result;
}

export function trace(matrix: Matrix): number {
  let sum = 0;
  for (let i = 0; i < matrix.length; i++) sum += matrix[i][i];
  return sum;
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
    const coefficient = -trace(product) / k;
    coefficients.push(coefficient);
    if (k === matrix.length) return { coefficients, products };
    const scaled = matrixOf(matrix.length, (i, j) => coefficient * matrix[i][j]);
    products.push(multiplyAdd(matrix, product, scaled));
  }
}
