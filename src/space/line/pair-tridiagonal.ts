import type { LineOperator } from "./system.ts";
import type { LineSolver } from "./tridiagonal.ts";

/**
 * `BlockTridiagonal` for 2 x 2 blocks, where a nonlinear coarse sweep spends its time. Newton's method
 * solves once with each matrix, so `solve` factors as it eliminates, and stores only what it must.
 * A block's entries are numbered 0 to 3, by rows.
 */
export class PairTridiagonal implements LineSolver {
  private readonly operator: LineOperator;
  private readonly shift: Float64Array;
  private readonly backward: Float64Array;
  private dt = Number.NaN;
  private slopes: Float64Array[] = [];

  constructor(operator: LineOperator, shift: Float64Array) {
    this.operator = operator;
    this.shift = shift;
    this.backward = new Float64Array(4 * operator.nodes);
  }

  /** The slopes must stay as they are until `solve`. */
  factor(dt: number, slopes: Float64Array[]): void {
    this.dt = dt;
    this.slopes = slopes;
  }

  solve([first, second]: Float64Array[]): void {
    this.eliminate(first, second, this.slopes[0], this.slopes[1]);
    this.substitute(first, second);
  }

  private eliminate(
    first: Float64Array,
    second: Float64Array,
    firstSlopes: Float64Array,
    secondSlopes: Float64Array,
  ): void {
    const { backward, dt, shift } = this;
    const { nodes, mass, capacity, lower, upper, ends } = this.operator;
    const { diagonal: ownMass, offDiagonal: sharedMass } = mass;
    const { diagonal: ownCapacity, offDiagonal: sharedCapacity } = capacity;
    const last = nodes - 1;
    const from = ends[0].dirichlet ? 1 : 0;
    const to = ends[1].dirichlet ? last : nodes;
    const shift0 = shift[0];
    const shift1 = shift[1];
    const shift2 = shift[2];
    const shift3 = shift[3];
    let passed0 = 1;
    let passed1 = 0;
    let passed2 = 0;
    let passed3 = 1;
    let top = from * first[0];
    let bottom = from * second[0];
    for (let i = from; i < to; i++) {
      const isEnd = i === 0 || i === last;
      const before = i > 0 ? sharedMass[i - 1] : 0;
      const after = i < last ? sharedMass[i] : 0;
      const own = ownMass[i];
      const capacityBefore = i > 0 ? sharedCapacity[i - 1] : 0;
      const capacityAfter = i < last ? sharedCapacity[i] : 0;
      const capacityHere = ownCapacity[i];
      const storedBefore = before * capacityBefore;
      const storedAfter = after * capacityAfter;
      const stored = storedBefore + own * capacityHere + storedAfter;
      const robinCoefficient = isEnd ? dt * ends[i === 0 ? 0 : 1].robinCoefficient : 0;
      const left0 = before && before * (shift0 * capacityBefore - dt * firstSlopes[i - 1]);
      const left3 = before && before * (shift3 * capacityBefore - dt * secondSlopes[i - 1]);
      const right0 = after && after * (shift0 * capacityAfter - dt * firstSlopes[i + 1]);
      const right3 = after && after * (shift3 * capacityAfter - dt * secondSlopes[i + 1]);
      const toPrevious = dt * lower[i];
      const toNext = dt * upper[i];
      const previous0 = toPrevious - left0;
      const previous1 = -storedBefore * shift1;
      const previous2 = -storedBefore * shift2;
      const previous3 = toPrevious - left3;
      const next0 = toNext - right0;
      const next1 = -storedAfter * shift1;
      const next2 = -storedAfter * shift2;
      const next3 = toNext - right3;
      const mass0 = left0 + right0 + own * (shift0 * capacityHere - dt * firstSlopes[i]) + robinCoefficient;
      const mass3 = left3 + right3 + own * (shift3 * capacityHere - dt * secondSlopes[i]) + robinCoefficient;
      const excess0 = mass0 + previous0 * passed0 + previous1 * passed2;
      const excess1 = stored * shift1 + previous0 * passed1 + previous1 * passed3;
      const excess2 = stored * shift2 + previous2 * passed0 + previous3 * passed2;
      const excess3 = mass3 + previous2 * passed1 + previous3 * passed3;
      const pivot0 = excess0 + next0;
      const pivot1 = excess1 + next1;
      const pivot2 = excess2 + next2;
      const pivot3 = excess3 + next3;
      // The inverse pivot is its adjugate times this, which comes last so that nothing waits for the division.
      const scale = 1 / (pivot0 * pivot3 - pivot1 * pivot2);
      passed0 = (pivot3 * excess0 - pivot1 * excess2) * scale;
      passed1 = (pivot3 * excess1 - pivot1 * excess3) * scale;
      passed2 = (pivot0 * excess2 - pivot2 * excess0) * scale;
      passed3 = (pivot0 * excess3 - pivot2 * excess1) * scale;
      backward[4 * i] = (pivot3 * next0 - pivot1 * next2) * scale;
      backward[4 * i + 1] = (pivot3 * next1 - pivot1 * next3) * scale;
      backward[4 * i + 2] = (pivot0 * next2 - pivot2 * next0) * scale;
      backward[4 * i + 3] = (pivot0 * next3 - pivot2 * next1) * scale;
      const rowTop = first[i] + previous0 * top + previous1 * bottom;
      const rowBottom = second[i] + previous2 * top + previous3 * bottom;
      first[i] = top = (pivot3 * rowTop - pivot1 * rowBottom) * scale;
      second[i] = bottom = (pivot0 * rowBottom - pivot2 * rowTop) * scale;
    }
  }

  private substitute(first: Float64Array, second: Float64Array): void {
    const { backward } = this;
    let top = 0;
    let bottom = 0;
    for (let i = first.length - 1, at = 4 * i; i >= 0; i--, at -= 4) {
      const nextTop = first[i] + backward[at] * top + backward[at + 1] * bottom;
      second[i] = bottom = second[i] + backward[at + 2] * top + backward[at + 3] * bottom;
      first[i] = top = nextTop;
    }
  }
}
