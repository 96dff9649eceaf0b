import type { Arithmetic, Precision } from "../stepping/engine.ts";
import type { RunPlan } from "./plan.ts";

/** The error of an f32 sweep, relative to the size of what it carries. */
export const SINGLE_FLOOR = 2.5e-7;

/**
 * When `adaptive` takes a two-float sweep: once the error is expected to be below `goal`, or once the
 * increments rise again below `noise`, which is then f32's own. The first such sweep may come early,
 * since f32 can carry what is left. A second must be the final one, so it is put off until the
 * remaining error is small.
 */
const FIRST_ANCHOR = { goal: 1e-5, noise: 1e-4 };
const LATER_ANCHOR = { goal: 2e-8, noise: 1e-7 };
/** What a sweep of differences may add to the error: a fifth of the tolerance, within these bounds. */
const DIFFERENCE_ERROR = { least: 1e-13, most: 4e-12 };

/** What is known before a sweep. Sizes are relative to the solution's. */
export interface SweepHistory {
  precision: Precision;
  /** Of the iterations so far. */
  increments: number[];
  /** The distance of the iterate from the one that the last two-float sweep started from. */
  drift(): number;
  /** Whether the sweep before failed in some window. */
  hadFailure: boolean;
}

/**
 * Chooses each sweep's arithmetic, and retires windows. `adaptive` works in f32 until the iterate is
 * nearly converged, then in two-float. For a linear problem one such sweep, the anchor V, is enough, as
 * F(U) = F(V) + F_homogeneous(U - V), and f32 holds the small difference well.
 */
export class PrecisionSchedule {
  /** The leading windows that sweeps leave out. */
  retired = 0;
  /** Whether the last sweep had all the accuracy that the run's precision promises. */
  isAccurate = true;
  /** The leading windows that are exact at the accuracy asked for. Those retired in f32 come back once. */
  private settled = 0;
  private anchors = 0;
  private staysDouble = false;
  private readonly plan: RunPlan;
  private readonly predictedRate: number;

  constructor(plan: RunPlan, predictedRate: number | null) {
    this.plan = plan;
    this.predictedRate = Math.min(predictedRate ?? 1, 1);
  }

  choose({ precision, increments, drift, hadFailure }: SweepHistory): Arithmetic {
    const { space, method, windows } = this.plan;
    if (precision !== "adaptive") return this.accurately(precision);
    this.staysDouble ||= (this.anchors > 0 && !space.isLinear) || this.isSingleFutile(increments);
    if (this.staysDouble) return this.accurately("double");
    const { least, most } = DIFFERENCE_ERROR;
    const allowedDrift = Math.min(Math.max(method.tolerance / 5, least), most) / SINGLE_FLOOR;
    const canDiffer = this.anchors > 0 && !hadFailure;
    if (canDiffer && this.retired === this.settled && drift() <= allowedDrift)
      return this.accurately("difference");

    const isLast = increments.length + 1 === method.maxIterations || this.retired >= windows.count - 1;
    if (isLast || hadFailure || this.isNearlyConverged(increments)) return this.accurately("double");
    this.isAccurate = false;
    return canDiffer ? "difference" : "single";
  }

  /** The sweep that was chosen has run. */
  accept(arithmetic: Arithmetic): void {
    if (arithmetic === "double") this.anchors++;
  }

  /** The first active window started from an exact state, so now its end is exact too. */
  retire(): void {
    this.retired++;
    if (this.isAccurate) this.settled = this.retired;
  }

  private accurately(arithmetic: Arithmetic): Arithmetic {
    this.isAccurate = true;
    this.retired = this.settled;
    return arithmetic;
  }

  /**
   * An iteration that crawls ends by retiring every window, and f32 sweeps would make it do that twice.
   * A linear problem can afford that, unless it would run out of iterations.
   */
  private isSingleFutile(increments: number[]): boolean {
    const { tolerance, maxIterations } = this.plan.method;
    const windows = this.plan.windows.count;
    const [last, , earlier] = increments.slice(-3).reverse();
    const crawls =
      last * Math.sqrt(last / earlier) ** (windows - this.retired) > Math.max(tolerance, FIRST_ANCHOR.goal);
    const fitsOnlyOnce = increments.length + windows <= maxIterations && 2 * windows > maxIterations;
    return windows <= 2 || (crawls && (!this.plan.space.isLinear || fitsOnlyOnce));
  }

  private isNearlyConverged(increments: number[]): boolean {
    const [last, before, earlier] = increments.slice(-3).reverse();
    if (last === undefined) return false;
    const expectedError = last * (before === undefined ? this.predictedRate : Math.min(last / before, 1));
    const { goal, noise } = this.anchors === 0 ? FIRST_ANCHOR : LATER_ANCHOR;
    return !(expectedError > Math.max(goal, this.plan.method.tolerance)) || (last < noise && last > earlier);
  }
}
