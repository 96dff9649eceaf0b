import type { Work } from "../work.ts";
import { addMultiple } from "./vectors.ts";

/** Memory allows no longer a basis on a large mesh, so the method starts again from what it has. */
const BASIS_LENGTH = 24;
const MOST_RESTARTS = 12;
/** A basis that leaves more than this share of the residual has stagnated, as it does on an indefinite matrix. */
const STAGNATION = 0.1;

/** The generalised minimal residual method, for a matrix that is known only by its products. */
export class Gmres {
  private readonly size: number;
  /** Orthonormal. It grows as far as a solve needs. */
  private readonly basis: Float64Array[] = [];

  constructor(size: number) {
    this.size = size;
  }

  /**
   * Turns b into x in place, until b - A x is `tolerance` times b or restarts no longer help.
   * `multiply` writes A v. A value that is not finite spreads to x.
   */
  *solveInParts(
    multiply: (v: Float64Array, out: Float64Array) => Work<void>,
    values: Float64Array,
    tolerance: number,
  ): Work<void> {
    const right = values.slice();
    let left = Math.sqrt(dot(right, right));
    const goal = tolerance * left;
    if (!(goal > 0 && goal < Number.POSITIVE_INFINITY)) return;
    values.fill(0);
    const residual = this.vector(0);
    residual.set(right);
    for (let restart = 0; restart <= MOST_RESTARTS; restart++) {
      const before = left;
      left = yield* this.improve(multiply, values, goal);
      if (!(left > goal && left < STAGNATION * before)) return;
      yield* multiply(values, residual);
      for (let i = 0; i < right.length; i++) residual[i] = right[i] - residual[i];
    }
  }

  /** Adds the best correction that one basis holds, from the residual in its first vector. Returns what is left. */
  private *improve(
    multiply: (v: Float64Array, out: Float64Array) => Work<void>,
    x: Float64Array,
    goal: number,
  ): Work<number> {
    // The Hessenberg matrix by columns, made triangular by rotations that turn the right side too.
    const columns: number[][] = [];
    const rotations: [cosine: number, sine: number][] = [];
    const right = [normalise(this.vector(0))];
    for (let k = 0; k < BASIS_LENGTH && Math.abs(right[k]) > goal; k++) {
      const next = this.vector(k + 1);
      yield* multiply(this.basis[k], next);
      const column = this.basis.slice(0, k + 1).map((earlier) => {
        const overlap = dot(earlier, next);
        addMultiple(next, -overlap, earlier);
        return overlap;
      });
      column.push(normalise(next));
      for (const [i, rotation] of rotations.entries()) rotate(column, i, rotation);
      const length = Math.hypot(column[k], column[k + 1]);
      rotations.push([column[k] / length, column[k + 1] / length]);
      right.push(0);
      for (const turned of [column, right]) rotate(turned, k, rotations[k]);
      columns.push(column);
    }
    for (let k = columns.length - 1; k >= 0; k--) {
      const weight = right[k] / columns[k][k];
      for (let i = 0; i < k; i++) right[i] -= weight * columns[k][i];
      addMultiple(x, weight, this.basis[k]);
    }
    return Math.abs(right[columns.length]);
  }

  private vector(index: number): Float64Array {
    this.basis[index] ??= new Float64Array(this.size);
    return this.basis[index];
  }
}

function rotate(values: number[], at: number, [cosine, sine]: [number, number]): void {
  const [a, b] = [values[at], values[at + 1]];
  values[at] = cosine * a + sine * b;
  values[at + 1] = cosine * b - sine * a;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Returns the length that it had. */
function normalise(values: Float64Array): number {
  const length = Math.sqrt(dot(values, values));
  const factor = 1 / (length || 1);
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return length;
}
