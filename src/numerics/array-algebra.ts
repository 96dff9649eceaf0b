import type { Algebra } from "./algebra.ts";

/** A value for each of some points, or one number for them all. */
export type Pointwise = Float64Array | number;

/** Arithmetic on many points at once, with no generated code. Its results last until the next `restart`. */
export class ArrayAlgebra implements Algebra<Pointwise> {
  private readonly room: number;
  private readonly arrays: Float64Array[] = [];
  private used = 0;
  private points = 0;

  constructor(mostPoints: number) {
    this.room = mostPoints;
  }

  restart(points: number): void {
    this.used = 0;
    this.points = points;
  }

  readonly number = (value: number): Pointwise => value;
  readonly sum = (...terms: Pointwise[]): Pointwise =>
    terms.reduce((sum, term) => this.plusMultiple(sum, 1, term), 0);
  readonly difference = (left: Pointwise, right: Pointwise): Pointwise => this.plusMultiple(left, -1, right);
  readonly product = (...factors: Pointwise[]): Pointwise =>
    factors.includes(0) ? 0 : factors.reduce((product, factor) => this.times(product, factor));

  private plusMultiple(left: Pointwise, sign: number, right: Pointwise): Pointwise {
    if (left === 0) return this.times(sign, right);
    if (typeof right === "number" && (right === 0 || typeof left === "number"))
      return right === 0 ? left : (left as number) + sign * right;
    const [a, b, out] = [this.spread(left), this.spread(right), this.fresh()];
    for (let i = 0; i < this.points; i++) out[i] = a[i] + sign * b[i];
    return out;
  }

  private times(left: Pointwise, right: Pointwise): Pointwise {
    if (left === 1 || right === 1) return left === 1 ? right : left;
    if (typeof left === "number" && typeof right === "number") return left * right;
    const [a, b, out] = [this.spread(left), this.spread(right), this.fresh()];
    for (let i = 0; i < this.points; i++) out[i] = a[i] * b[i];
    return out;
  }

  private spread(value: Pointwise): Float64Array {
    return typeof value === "number" ? this.fresh().fill(value, 0, this.points) : value;
  }

  private fresh(): Float64Array {
    this.arrays[this.used] ??= new Float64Array(this.room);
    return this.arrays[this.used++];
  }
}
