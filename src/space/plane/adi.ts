import { type AdiCycle, adiShifts } from "../../numerics/adi-shifts.ts";
import { FACTOR, factorLine, type Operators } from "./axis-operator.ts";

/** 4^20 is past the condition number of any mesh. */
export const DEEPEST_DAMPING = 20;

/**
 * One species' part in a step of `PlaneRows`, and the Peaceman-Rachford iteration for its (K + s) x = r. With H and V
 * the two directions' halves of K + s, each shift p takes two half passes of tridiagonal solves:
 *
 *     (H + p) x = r - (V - p) x_old,    then    (V + p) x = r - (H - p) x_old
 *
 * No product with H or V is needed: if (H + p) x = y, then (H - q) x = y - (p + q) x.
 */
export interface AdiPlan extends AdiCycle {
  /** s, and 2s - b. */
  splitShift: number;
  gain: number;
  /** Of H + p and of V + p, for each shift. */
  factors: Float64Array[][];
}

/** The b of `PlaneRows`, where Newton's matrix without its slopes is weight + dt (A_x + A_y). */
export function lowestEigenvalue([x, y]: Operators, weight: number, dt: number): number {
  return weight + dt * (x.smallest + y.smallest);
}

/** The largest eigenvalue of K's part in either direction. */
function spreadOf(operators: Operators, dt: number): number {
  return dt * Math.max(...operators.map(({ smallest, largest }) => largest - smallest));
}

/** K's largest eigenvalue beside b. */
export function diffusionStiffness(operators: Operators, lowest: number, dt: number): number {
  return (2 * spreadOf(operators, dt)) / lowest;
}

/** The damping whose s reaches `stiffness` times b. */
export function dampingFor(stiffness: number): number {
  return Math.min(Math.round(Math.log2(1 + 2 * stiffness) / 2) || 0, DEEPEST_DAMPING);
}

/** For s = b (1 + 4^damping) / 2: a cycle that leaves at most `reduction` of the error, if `mostShifts` can. */
export function planAdi(
  operators: Operators,
  dt: number,
  options: { lowest: number; damping: number; reduction: number; mostShifts?: number },
): AdiPlan {
  const { lowest, damping, reduction, mostShifts } = options;
  // A shift far beyond a species' K would only hold that species back.
  const gain = lowest * 4 ** Math.min(damping, dampingFor(diffusionStiffness(operators, lowest, dt)));
  const half = (lowest + gain) / 4;
  const cycle = adiShifts(half, half + spreadOf(operators, dt), reduction, mostShifts);
  const factors = cycle.shifts.map((shift) =>
    operators.map((operator) => factorLine(operator, dt, half - dt * operator.smallest + shift)),
  );
  return { ...cycle, splitShift: 2 * half, gain, factors };
}

/** A cycle on the host. It turns r, which is zero at the Dirichlet nodes, into about x in place. */
export function runCycle(
  [x, y]: Operators,
  { shifts, factors }: AdiPlan,
  values: Float64Array,
  [given, right]: Float64Array[],
): void {
  const [width, height] = [x.lower.length, y.lower.length];
  given.set(values);
  right.set(values);
  for (const [pass, shift] of shifts.entries()) {
    if (pass > 0) nextRightSide(given, shifts[pass - 1] + shift, values, right);
    solveLines(factors[pass][0], values, 1, width, height);
    nextRightSide(given, 2 * shift, values, right);
    solveLines(factors[pass][1], values, width, 1, width);
  }
}

/** Leaves the coming half pass's right side in both `right` and `values`. */
function nextRightSide(given: Float64Array, shifts: number, values: Float64Array, right: Float64Array): void {
  for (let i = 0; i < values.length; i++) {
    right[i] = given[i] - right[i] + shifts * values[i];
    values[i] = right[i];
  }
}

/** The sweeps of `FACTOR`, in place. All lines go side by side, so that none waits on its own recurrence. */
function solveLines(
  factors: Float64Array,
  values: Float64Array,
  stride: number,
  lineStride: number,
  lines: number,
): void {
  const last = factors.length / FACTOR.count - 1;
  const at = (factor: number, i: number): number => factors[i * FACTOR.count + factor];
  const blend = (to: number, kept: number, from: number, added: number): void => {
    if (kept === 1 && added === 0) return;
    const offset = (from - to) * stride;
    for (let place = to * stride, end = place + lines * lineStride; place < end; place += lineStride)
      values[place] = kept * values[place] + added * values[place + offset];
  };
  for (let i = 0; i <= last; i++)
    blend(i, at(FACTOR.inverse, i), Math.max(i - 1, 0), at(FACTOR.fromPrevious, i));
  for (let i = 0; i < last; i++) blend(last, 1, i, at(FACTOR.toLast, i));
  for (let i = last - 1; i >= 0; i--) {
    blend(i, 1, i + 1, at(FACTOR.fromNext, i));
    blend(i, 1, last, at(FACTOR.fromLast, i));
  }
}
