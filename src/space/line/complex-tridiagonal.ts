import type { Complex } from "../../numerics/complex.ts";
import type { End, System } from "./system.ts";
import type { LineSolver } from "./tridiagonal.ts";

/** The recurrences of `Tridiagonal` with a complex shift. The two stages are a real and an imaginary part. */
export class ComplexTridiagonal implements LineSolver {
  private readonly system: System;
  private readonly shift: Complex;
  /** For each node, as complex numbers: the inverse pivot, then the forward and the backward multiplier. */
  private readonly factors: Float64Array;
  private readonly imaginary: Float64Array;

  constructor(system: System, shift: Complex) {
    this.system = system;
    this.shift = shift;
    this.factors = new Float64Array(6 * system.nodes);
    this.imaginary = new Float64Array(system.nodes);
  }

  /** Both parts have the first stage's slopes. */
  factor(dt: number, [slopes]: Float64Array[]): void {
    const { factors } = this;
    const { nodes, massCoupling, lower, upper, ends } = this.system;
    const [shiftRe, shiftIm] = this.shift;
    let passedRe = 1;
    let passedIm = 0;
    for (let i = 0, at = 0; i < nodes; i++, at += 6) {
      const end = i === 0 ? ends[0] : i === nodes - 1 ? ends[1] : null;
      if (end?.dirichlet) {
        factors[at] = 1;
        continue;
      }
      const before = i > 0 ? massCoupling : 0;
      const after = i < nodes - 1 ? massCoupling : 0;
      const own = (end ? 1 : 2) * (3 - massCoupling);
      const left = before && shiftRe - dt * slopes[i - 1];
      const right = after && shiftRe - dt * slopes[i + 1];
      const previousRe = dt * lower[i] - left;
      const previousIm = -before * shiftIm;
      const nextRe = dt * upper[i] - right;
      const nextIm = -after * shiftIm;
      const mass = left + right + own * (shiftRe - dt * slopes[i]) + (end ? dt * end.robinCoefficient : 0);
      const excessRe = mass + previousRe * passedRe - previousIm * passedIm;
      const excessIm = (before + own + after) * shiftIm + previousRe * passedIm + previousIm * passedRe;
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

  solve([real, imaginary]: Float64Array[]): void {
    eliminate(this.factors, real, imaginary);
    substitute(this.factors, real, imaginary);
  }

  /**
   * out = Re[weight * solution], for the right-hand side M values and zeros at Dirichlet ends. A linear
   * problem's coarse sweep is little else, hence the fused passes. Returns the sum of out's magnitudes.
   */
  filter(values: Float64Array, [weightRe, weightIm]: Complex, out: Float64Array): number {
    this.eliminateMass(values, out);
    return this.substituteWeighted(weightRe, weightIm, out);
  }

  private eliminateMass(values: Float64Array, real: Float64Array): void {
    const { factors, imaginary } = this;
    const { nodes, massCoupling, ends } = this.system;
    const centre = 6 - 2 * massCoupling;
    const last = nodes - 1;
    const endRow = (node: number, inner: number, { dirichlet }: End): number =>
      dirichlet ? 0 : (centre / 2) * values[node] + massCoupling * values[inner];
    const lastRow = endRow(last, last - 1, ends[1]);
    let row = endRow(0, 1, ends[0]);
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
        row = centre * next + massCoupling * (here + beyond);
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

function eliminate(factors: Float64Array, real: Float64Array, imaginary: Float64Array): void {
  let re = 0;
  let im = 0;
  for (let i = 0, at = 0; i < real.length; i++, at += 6) {
    const givenRe = real[i];
    const givenIm = imaginary[i];
    const inverseRe = factors[at];
    const inverseIm = factors[at + 1];
    const shareRe = factors[at + 2];
    const shareIm = factors[at + 3];
    const nextRe = inverseRe * givenRe - inverseIm * givenIm + shareRe * re - shareIm * im;
    imaginary[i] = im = inverseRe * givenIm + inverseIm * givenRe + shareRe * im + shareIm * re;
    real[i] = re = nextRe;
  }
}

function substitute(factors: Float64Array, real: Float64Array, imaginary: Float64Array): void {
  let re = 0;
  let im = 0;
  for (let i = real.length - 1, at = 6 * i; i >= 0; i--, at -= 6) {
    const pullRe = factors[at + 4];
    const pullIm = factors[at + 5];
    const nextRe = real[i] + pullRe * re - pullIm * im;
    imaginary[i] = im = imaginary[i] + pullRe * im + pullIm * re;
    real[i] = re = nextRe;
  }
}
