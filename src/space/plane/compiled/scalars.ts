/** Arithmetic in a kernel on numbers that may be complex. A real one has one part, and costs no more than a Real. */
import { product } from "../../../codegen/blocks.ts";
import type { Real } from "../../../codegen/index.ts";

export type Scalar = [real: Real] | [real: Real, imaginary: Real];

export function sumOf(a: Scalar, b: Scalar): Scalar {
  const imaginary = a[1] && b[1] ? a[1].plus(b[1]) : (a[1] ?? b[1]);
  return imaginary ? [a[0].plus(b[0]), imaginary] : [a[0].plus(b[0])];
}

export function productOf(a: Scalar, b: Scalar): Scalar {
  if (!a[1]) return b.map((part) => product(a[0], part)) as Scalar;
  if (!b[1]) return productOf(b, a);
  return [product(a[0], b[0]).minus(product(a[1], b[1])), product(a[0], b[1]).plus(product(a[1], b[0]))];
}

function negativeInverseOf([real, imaginary]: Scalar): Scalar {
  if (!imaginary) return [real.inverse().negated()];
  const factor = real.times(real).plus(imaginary.times(imaginary)).inverse();
  return [real.times(factor).negated(), imaginary.times(factor)];
}

/** The x of matrix x + given = 0, by Gauss-Jordan elimination. Lanes cannot exchange rows. */
export function rootOf(matrix: Scalar[][], given: Scalar[]): Scalar[] {
  let rows = matrix.map((row, index) => [...row, given[index]]);
  for (const k of matrix.keys()) {
    // The pivot's row now says what x_k is in terms of the others, and takes its place in every other row.
    const factor = negativeInverseOf(rows[k][k]);
    const solved = rows[k].map((entry) => productOf(entry, factor));
    rows = rows.map((row, index) =>
      index === k ? solved : row.map((entry, column) => sumOf(entry, productOf(row[k], solved[column]))),
    );
  }
  return rows.map((row) => row[matrix.length]);
}
