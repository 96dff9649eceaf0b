import type { LineOperator } from "./system.ts";

/**
 * Thomas's algorithm for one stage. A pivot is built from its row's excess (the diagonal less the
 * off-diagonals' sizes), so nothing cancels and the mass term keeps its digits on any mesh.
 *
 *     y_i = inversePivot_i * b_i + forward_i * y_(i-1)        x_i = y_i + backward_i * x_(i+1)
 */
export class Tridiagonal {
  readonly inversePivot: Float64Array;
  readonly forward: Float64Array;
  readonly backward: Float64Array;
  private readonly operator: LineOperator;
  private readonly shift: number;

  constructor(operator: LineOperator, shift: number) {
    this.operator = operator;
    this.shift = shift;
    this.inversePivot = new Float64Array(operator.nodes);
    this.forward = new Float64Array(operator.nodes);
    this.backward = new Float64Array(operator.nodes);
  }

  factor(dt: number, [slopes]: Float64Array[]): void {
    const { shift, inversePivot, forward, backward } = this;
    const { nodes, mass, capacity, lower, upper, ends } = this.operator;
    const last = nodes - 1;
    let passedOn = 0;
    for (let i = 0; i <= last; i++) {
      const end = i === 0 ? ends[0] : i === last ? ends[1] : null;
      if (end?.dirichlet) {
        inversePivot[i] = passedOn = 1;
        continue;
      }
      const before =
        i > 0 ? mass.offDiagonal[i - 1] * (shift * capacity.offDiagonal[i - 1] - dt * slopes[i - 1]) : 0;
      const after =
        i < last ? mass.offDiagonal[i] * (shift * capacity.offDiagonal[i] - dt * slopes[i + 1]) : 0;
      const own = mass.diagonal[i] * (shift * capacity.diagonal[i] - dt * slopes[i]);
      const toPrevious = dt * lower[i] - before;
      const toNext = dt * upper[i] - after;
      const excess = before + after + (end ? own + dt * end.robinCoefficient : own) + toPrevious * passedOn;
      const inverse = 1 / (excess + toNext);
      inversePivot[i] = inverse;
      forward[i] = toPrevious * inverse;
      backward[i] = toNext * inverse;
      passedOn = excess * inverse;
    }
  }

  solve([values]: Float64Array[]): void {
    const { inversePivot, forward, backward } = this;
    let carry = 0;
    for (let i = 0; i < values.length; i++)
      values[i] = carry = inversePivot[i] * values[i] + forward[i] * carry;
    carry = 0;
    for (let i = values.length - 1; i >= 0; i--) values[i] = carry = values[i] + backward[i] * carry;
  }
}
