import type { Algebra } from "../../numerics/algebra.ts";

/** One species along x or along y. Past a side lies the other side if they are joined, or else a mirror image. */
export interface Direction<T> {
  /** dt a / h^2 */
  conductance: T;
  /** Each neighbour's value less the node's, so that the rounding does not grow with the level of u. */
  behind: T;
  ahead: T;
}

/** A reaction, a source or a side's inflow at a node, with its derivative by each species. */
export interface Load<T> {
  /** dt, and for an inflow dt times its side's area per volume. It is 1 for a term that was weighed already. */
  weight: T;
  value: T;
  byValue: T[];
}

/**
 * The residual dt R(u) - dt u' of a `PlaneEquation` at one node, and the node's block of Newton's matrix. The CPU's
 * kernels and the shaders take their rows from here, each in its own algebra; the residual and the block may differ
 * in theirs. The caller leaves out a Dirichlet entry: its residual and its row of slopes are 0.
 *
 * Newton's matrix is K + b - E, where K + b is the same at every node and step, b is its lowest eigenvalue, and E
 * holds the `slopes`. For any shift s of at least b, a step of Peaceman and Rachford inverts it approximately as
 *
 *     (2s - b) (s - E)^-1 (K + s)^-1
 *
 * which removes the errors for which K or -E is near s - b. The first two factors are the `reactionSolve`.
 */
export class PlaneRows<T> {
  private readonly algebra: Algebra<T>;

  constructor(algebra: Algebra<T>) {
    this.algebra = algebra;
  }

  /** Of one species. `rate` is -dt u' as the step approximates it, with any load that was summed beforehand. */
  residual(rate: T, directions: Direction<T>[], loads: Pick<Load<T>, "weight" | "value">[]): T {
    const { sum, product } = this.algebra;
    return sum(
      ...directions.map(({ conductance, behind, ahead }) => product(conductance, sum(behind, ahead))),
      rate,
      ...loads.map(({ weight, value }) => product(weight, value)),
    );
  }

  /** E, from the loads of each species. */
  slopes(loads: Pick<Load<T>, "weight" | "byValue">[][]): T[][] {
    const { sum, product } = this.algebra;
    return loads.map((row) =>
      loads.map((_, column) => sum(...row.map(({ weight, byValue }) => product(weight, byValue[column])))),
    );
  }

  /** s - E with each row divided by its species' s, which keeps the entries within the range of an f32. */
  block(slopes: T[][], inverseShifts: T[]): T[][] {
    const { number, difference, product } = this.algebra;
    return slopes.map((entries, row) =>
      entries.map((slope, column) =>
        difference(number(Number(row === column)), product(inverseShifts[row], slope)),
      ),
    );
  }

  /** (2s - b) (s - E)^-1 times a vector, from the inverse of `block`. `gains` has each species' 2s - b. */
  reactionSolve(inverse: T[][], inverseShifts: T[], gains: T[], vector: T[]): T[] {
    const { sum, product } = this.algebra;
    const scaled = vector.map((entry, row) => product(inverseShifts[row], entry));
    return inverse.map((entries, row) =>
      product(gains[row], sum(...entries.map((entry, column) => product(entry, scaled[column])))),
    );
  }
}
