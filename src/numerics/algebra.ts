/**
 * Arithmetic on values of any kind: numbers, a kernel's instructions, or WGSL. Mathematics that is written against
 * it is written once, and each target brings its own algebra. A factor that is the number 0 makes a product vanish,
 * and a term that is the number 0 costs nothing, so that a sparse Jacobian stays sparse.
 */
export interface Algebra<T> {
  number(value: number): T;
  sum(...terms: T[]): T;
  difference(left: T, right: T): T;
  product(...factors: T[]): T;
}

/** An algebra that can also compare. `Truth` is a boolean, or one for each lane. */
export interface Logic<T, Truth> extends Algebra<T> {
  quotient(left: T, right: T): T;
  max(left: T, right: T): T;
  atMost(left: T, right: T): Truth;
  all(...conditions: Truth[]): Truth;
  any(...conditions: Truth[]): Truth;
  select(condition: Truth, yes: T, no: T): T;
}

export const NUMBERS: Logic<number, boolean> = {
  number: (value) => value,
  sum: (...terms) => terms.reduce((sum, term) => sum + term, 0),
  difference: (left, right) => left - right,
  product: (...factors) => factors.reduce((product, factor) => product * factor, 1),
  quotient: (left, right) => left / right,
  max: Math.max,
  atMost: (left, right) => left <= right,
  all: (...conditions) => conditions.every(Boolean),
  any: (...conditions) => conditions.some(Boolean),
  select: (condition, yes, no) => (condition ? yes : no),
};
