import type { Complex } from "../../numerics/complex.ts";
import type { LineOperator } from "./system.ts";

/** The recurrences of `Tridiagonal` with a complex shift. */
export class ComplexTridiagonal {
  private readonly operator: LineOperator;
  private readonly shift: Complex;
  /** For each node, as complex numbers: the inverse pivot, then the forward and the backward multiplier. */
  private readonly factors: Float64Array;
  private readonly imaginary: Float64Array;

  constructor(operator: LineOperator, shift: Complex) {
    this.operator = operator;
    this.shift = shift;
    this.factors = new Float64Array(6 * operator.nodes);
    this.imaginary = new Float64Array(operator.nodes);
  }

  factor(dt: number, slopes: Float64Array): void {
    const { factors } = this;
    const { nodes, mass, capacity, lower, upper, ends } = this.operator;
    const { diagonal: ownMass, offDiagonal: sharedMass } = mass;
    const { diagonal: ownCapacity, offDiagonal: sharedCapacity } = capacity;
    const [shiftRe, shiftIm] = this.shift;
    let passedRe = 1;
    let passedIm = 0;
    for (let i = 0, at = 0; i < nodes; i++, at += 6) {
      const end = i === 0 ? ends[0] : i === nodes - 1 ? ends[1] : null;
      if (end?.dirichlet) {
        factors[at] = 1;
        continue;
      }
      const before = i > 0 ? sharedMass[i - 1] : 0;
      const after = i < nodes - 1 ? sharedMass[i] : 0;
      const own = ownMass[i];
      const capacityBefore = i > 0 ? sharedCapacity[i - 1] : 0;
      const capacityAfter = i < nodes - 1 ? sharedCapacity[i] : 0;
      const capacityHere = ownCapacity[i];
      const storedBefore = before * capacityBefore;
      const storedAfter = after * capacityAfter;
      const stored = storedBefore + own * capacityHere + storedAfter;
      const left = before && before * (shiftRe * capacityBefore - dt * slopes[i - 1]);
      const right = after && after * (shiftRe * capacityAfter - dt * slopes[i + 1]);
      const previousRe = dt * lower[i] - left;
      const previousIm = -storedBefore * shiftIm;
      const nextRe = dt * upper[i] - right;
      const nextIm = -storedAfter * shiftIm;
      const rowSum =
        left +
        right +
        own * (shiftRe * capacityHere - dt * slopes[i]) +
        (end ? dt * end.robinCoefficient : 0);
      const excessRe = rowSum + previousRe * passedRe - previousIm * passedIm;
      const excessIm = stored * shiftIm + previousRe * passedIm + previousIm * passedRe;
      const scale = 1 / ((excessRe + nextRe) ** 2 + (excessIm + nextIm) ** 2);
      const re = (excessRe + nextRe) * scale;
      const im = -(excessIm + nextIm) * scale;
      factors[at] = re;
      factors[at + 1] = im;
      factors[at + 2] = re * previousRe - im * previousIm;
      factors[at + 3] = re * previousIm + im * previousRe;
      factors[at + 4] = re * nextRe - im * nextIm;
      factors[at + 5] = re * nextIm + im * nextRe;
      passedRe = re * excessRe - im * excessIm;
      passedIm = re * excessIm + im * excessRe;
    }
  }

  /**
   * out = Re[weight * solution], for the right-hand side C values and zeros at Dirichlet ends. A linear
   * problem's coarse sweep is little else, hence the fused passes. Returns the sum of out's magnitudes.
   */
  filter(values: Float64Array, [weightRe, weightIm]: Complex, out: Float64Array): number {
    this.eliminateMass(values, out);
    return this.substituteWeighted(weightRe, weightIm, out);
  }

  private eliminateMass(values: Float64Array, real: Float64Array): void {
    const { factors, imaginary } = this;
    const { nodes, capacityMass, ends } = this.operator;
    const { diagonal, offDiagonal } = capacityMass;
    const last = nodes - 1;
    const lastRow = ends[1].dirichlet
      ? 0
      : diagonal[last] * values[last] + offDiagonal[last - 1] * values[last - 1];
    let row = ends[0].dirichlet ? 0 : diagonal[0] * values[0] + offDiagonal[0] * values[1];
    let here = values[0];
    let next = values[1];
    let re = 0;
    let im = 0;
    for (let i = 0, at = 0; i <= last; i++, at += 6) {
      const shareRe = factors[at + 2];
      const shareIm = factors[at + 3];
      const nextRe = factors[at] * row + shareRe * re - shareIm * im;
      imaginary[i] = im = factors[at + 1] * row + shareRe * im + shareIm * re;
      real[i] = re = nextRe;
      if (i + 2 <= last) {
        const beyond = values[i + 2];
        row = diagonal[i + 1] * next + (offDiagonal[i] * here + offDiagonal[i + 1] * beyond);
        here = next;
        next = beyond;
      } else {
        row = lastRow;
      }
    }
  }

  private substituteWeighted(weightRe: number, weightIm: number, real: Float64Array): number {
    const { factors, imaginary } = this;
    let re = 0;
    let im = 0;
    let size = 0;
    for (let i = real.length - 1, at = 6 * i; i >= 0; i--, at -= 6) {
      const pullRe = factors[at + 4];
      const pullIm = factors[at + 5];
      const nextRe = real[i] + pullRe * re - pullIm * im;
      im = imaginary[i] + pullRe * im + pullIm * re;
      re = nextRe;
      const value = weightRe * re - weightIm * im;
      real[i] = value;
      size += Math.abs(value);
    }
    return size;
  }
}
