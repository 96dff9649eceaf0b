import { invertSmall } from "../../numerics/invert-small.ts";
import type { LineOperator } from "./system.ts";
import type { LineSolver } from "./tridiagonal.ts";

/** The recurrences of `Tridiagonal`, with a 3 x 3 matrix in place of each number: the stages of a Runge-Kutta step. */
export class BlockTridiagonal implements LineSolver {
  private readonly operator: LineOperator;
  private readonly shift: Float64Array;
  private readonly inversePivot: Float64Array;
  private readonly forward: Float64Array;
  private readonly backward: Float64Array;

  /** `shift` is stored by rows. */
  constructor(operator: LineOperator, shift: Float64Array) {
    this.operator = operator;
    this.shift = shift;
    this.inversePivot = new Float64Array(operator.nodes * shift.length);
    this.forward = new Float64Array(operator.nodes * shift.length);
    this.backward = new Float64Array(operator.nodes * shift.length);
  }

  factor(dt: number, slopes: Float64Array[]): void {
    const { shift, inversePivot, forward, backward } = this;
    const { nodes, mass, capacityMass, lower, upper, ends } = this.operator;
    const [toPrevious, toNext, excess, pivot, passedOn] = Array.from({ length: 5 }, () => shift.map(() => 0));
    for (let i = 0; i < nodes; i++) {
      const at = i * shift.length;
      const end = i === 0 ? ends[0] : i === nodes - 1 ? ends[1] : null;
      if (end?.dirichlet) {
        for (let k = 0; k < shift.length; k += 4) inversePivot[at + k] = passedOn[k] = 1;
        continue;
      }
      const before = i > 0 ? mass.offDiagonal[i - 1] : 0;
      const after = i < nodes - 1 ? mass.offDiagonal[i] : 0;
      const own = mass.diagonal[i];
      const storedBefore = before && capacityMass.offDiagonal[i - 1];
      const storedAfter = after && capacityMass.offDiagonal[i];
      for (let k = 0; k < shift.length; k++) {
        toPrevious[k] = -storedBefore * shift[k];
        toNext[k] = -storedAfter * shift[k];
        excess[k] = (storedBefore + capacityMass.diagonal[i] + storedAfter) * shift[k];
      }
      for (let stage = 0; stage < 3; stage++) {
        const k = 4 * stage;
        const left = before && before * slopes[stage][i - 1];
        const right = after && after * slopes[stage][i + 1];
        toPrevious[k] += dt * (lower[i] + left);
        toNext[k] += dt * (upper[i] + right);
        excess[k] += dt * ((end?.robinCoefficient ?? 0) - left - own * slopes[stage][i] - right);
      }
      multiply(toPrevious, 0, passedOn, pivot, 0);
      for (let k = 0; k < shift.length; k++) {
        excess[k] += pivot[k];
        pivot[k] = excess[k] + toNext[k];
      }
      invertSmall(pivot, inversePivot, at);
      multiply(inversePivot, at, toPrevious, forward, at);
      multiply(inversePivot, at, toNext, backward, at);
      multiply(inversePivot, at, excess, passedOn, 0);
    }
  }

  solve([first, second, third]: Float64Array[]): void {
    const { inversePivot, forward, backward } = this;
    const { nodes } = this.operator;
    let a = 0;
    let b = 0;
    let c = 0;
    for (let i = 0, at = 0; i < nodes; i++, at += 9) {
      const p = first[i];
      const q = second[i];
      const r = third[i];
      const top = dot(inversePivot, at, p, q, r) + dot(forward, at, a, b, c);
      const middle = dot(inversePivot, at + 3, p, q, r) + dot(forward, at + 3, a, b, c);
      third[i] = c = dot(inversePivot, at + 6, p, q, r) + dot(forward, at + 6, a, b, c);
      first[i] = a = top;
      second[i] = b = middle;
    }
    for (let i = nodes - 2, at = 9 * i; i >= 0; i--, at -= 9) {
      const top = first[i] + dot(backward, at, a, b, c);
      const middle = second[i] + dot(backward, at + 3, a, b, c);
      third[i] = c = third[i] + dot(backward, at + 6, a, b, c);
      first[i] = a = top;
      second[i] = b = middle;
    }
  }
}

function dot(rows: Float64Array, at: number, a: number, b: number, c: number): number {
  return rows[at] * a + rows[at + 1] * b + rows[at + 2] * c;
}

/** The product of the matrices at `left[from]` and `right[0]`, written at `out[to]`. */
function multiply(
  left: Float64Array,
  from: number,
  right: Float64Array,
  out: Float64Array,
  to: number,
): void {
  for (let column = 0; column < 3; column++) {
    const a = right[column];
    const b = right[column + 3];
    const c = right[column + 6];
    for (let row = 0; row < 9; row += 3) out[to + row + column] = dot(left, from + row, a, b, c);
  }
}
