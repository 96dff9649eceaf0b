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

/** Lines that are swept side by side, so that none waits on its own recurrence. More would leave the cache. */
const LINES_AT_ONCE = 16;

/** In place: see `LineFactors`. */
function solveLines(
  { inverse, fromPrevious, fromNext, fromLast, toLast }: LineFactors<Float64Array>,
  periodic: boolean,
  { stride, lineStride, lines }: { stride: number; lineStride: number; lines: number },
  values: Float64Array,
): void {
  const last = inverse.length - 1;
  const batch = lineStride === 1 ? lines : LINES_AT_ONCE;
  for (let line = 0; line < lines; line += batch) {
    const span = Math.min(batch, lines - line) * lineStride;
    /** In each line of the batch, value i becomes `own` times itself plus `factor` times value `other`. */
    const mix = (i: number, own: number, factor: number, other: number): void => {
      const from = line * lineStride + i * stride;
      const offset = (other - i) * stride;
      for (let at = from; at < from + span; at += lineStride)
        values[at] = own * values[at] + factor * values[at + offset];
    };
    mix(0, inverse[0], 0, 0);
    for (let i = 1; i <= last; i++) mix(i, inverse[i], fromPrevious[i], i - 1);
    for (let i = 0; periodic && i < last; i++) if (toLast[i] !== 0) mix(last, 1, toLast[i], i);
    for (let i = last - 1; i >= 0; i--) {
      mix(i, 1, fromNext[i], i + 1);
      if (fromLast[i] !== 0) mix(i, 1, fromLast[i], last);
    }
  }
}
