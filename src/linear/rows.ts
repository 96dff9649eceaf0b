/**
 * Part of a node's rows in a block tridiagonal system. They are written on differences, so that a stiff diffusion
 * never swallows the mass:
 *
 *     rowSum x + coupling (x - x at the neighbour) = residual
 */
export interface NodeRows<T> {
  residual: T[];
  rowSum: T[][];
}

export interface ElementSide<T> extends NodeRows<T> {
  coupling: T[][];
}

/** `flow` adds to the first node's residual, and is taken from the second's. Kept apart, it cancels to the bit. */
export interface ElementRows<T> {
  first: ElementSide<T>;
  second: ElementSide<T>;
  flow: T[];
}
