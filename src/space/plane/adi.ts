import { type AdiCycle, adiShifts } from "../../numerics/adi-shifts.ts";
import { vectors } from "../../numerics/vectors.ts";
import { factorLine, type LineFactors } from "./axis-operator.ts";
import type { PlaneSpecies } from "./equation.ts";

type Operators = PlaneSpecies["operators"];

/**
 * The Peaceman-Rachford iteration for (weight + dt A_x + dt A_y) x = b, on one species. With
 * H = weight / 2 + dt A_x and V likewise, each shift p takes two half passes of tridiagonal solves:
 *
 *     (H + p) x = b - (V - p) x_old,    then    (V + p) x = b - (H - p) x_old
 *
 * No product with H or V is needed: if (H + p) x = r, then (H - q) x = r - (p + q) x.
 */
export interface AdiPlan extends AdiCycle {
  /** Of H + p and of V + p, for each shift. */
  factors: LineFactors<Float64Array>[][];
}

/** A cycle that leaves at most `reduction` of the error. */
export function planAdi(operators: Operators, weight: number, dt: number, reduction: number): AdiPlan {
  const [x, y] = operators;
  const smallest = weight / 2 + dt * Math.min(x.smallest, y.smallest);
  const largest = weight / 2 + dt * Math.max(x.largest, y.largest);
  const cycle = adiShifts(smallest, largest, reduction);
  const factors = cycle.shifts.map((shift) =>
    operators.map((operator) => factorLine(operator, dt, [weight / 2 + shift, 0])[0]),
  );
  return { ...cycle, factors };
}

/** What weight + dt (A_x + A_y) multiplies its smoothest mode by. */
export function smoothestGain([x, y]: Operators, weight: number, dt: number): number {
  return weight + dt * (x.smallest + y.smallest);
}

/** Runs cycles on the host. */
export class AdiSolver {
  private readonly operators: Operators;
  private readonly plan: AdiPlan;

  constructor(operators: Operators, plan: AdiPlan) {
    this.operators = operators;
    this.plan = plan;
  }

  /** Turns b, which is zero at the Dirichlet nodes, into about x in place. `scratch` comes from `adiScratch`. */
  solve(values: Float64Array, [given, right]: Float64Array[]): void {
    const { shifts, factors } = this.plan;
    const [x, y] = this.operators;
    const [width, height] = [x.lower.length, y.lower.length];
    given.set(values);
    right.set(values);
    for (const [pass, shift] of shifts.entries()) {
      if (pass > 0) nextRightSide(given, shifts[pass - 1] + shift, values, right);
      solveLines(factors[pass][0], x.periodic, { stride: 1, lineStride: width, lines: height }, values);
      nextRightSide(given, 2 * shift, values, right);
      solveLines(factors[pass][1], y.periodic, { stride: width, lineStride: 1, lines: width }, values);
    }
  }
}

export function adiScratch(nodes: number): Float64Array[] {
  return vectors(nodes, 2);
}

/** Leaves it in both `right` and `values`. */
function nextRightSide(given: Float64Array, shifts: number, values: Float64Array, right: Float64Array): void {
  for (let i = 0; i < values.length; i++) {
    right[i] = given[i] - right[i] + shifts * values[i];
    values[i] = right[i];
  }
}

/** In place: see `LineFactors`. All lines go side by side, so that none waits on its own recurrence. */
function solveLines(
  { inverse, fromPrevious, fromNext, fromLast, toLast }: LineFactors<Float64Array>,
  periodic: boolean,
  { stride, lineStride, lines }: { stride: number; lineStride: number; lines: number },
  values: Float64Array,
): void {
  const last = inverse.length - 1;
  const span = lines * lineStride;
  for (let i = 0; i <= last; i++) {
    const own = inverse[i];
    const factor = i > 0 ? fromPrevious[i] : 0;
    const back = i > 0 ? stride : 0;
    const end = i * stride + span;
    for (let at = i * stride; at < end; at += lineStride)
      values[at] = own * values[at] + factor * values[at - back];
  }
  for (let i = 0; periodic && i < last; i++)
    addAcross(values, last * stride, toLast[i], i * stride, lineStride, span);
  for (let i = last - 1; i >= 0; i--) {
    addAcross(values, i * stride, fromNext[i], (i + 1) * stride, lineStride, span);
    addAcross(values, i * stride, fromLast[i], last * stride, lineStride, span);
  }
}

/** In each line, adds `factor` times one value to another. `to` and `from` are their places in the first line. */
function addAcross(
  values: Float64Array,
  to: number,
  factor: number,
  from: number,
  lineStride: number,
  span: number,
): void {
  if (factor === 0) return;
  for (let at = 0; at < span; at += lineStride) values[to + at] += factor * values[from + at];
}
