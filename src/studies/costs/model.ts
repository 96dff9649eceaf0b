import type { Precision } from "../../run.ts";

/** What a sweep over so many windows costs, in milliseconds: `overhead`, and `step` for each step of a window. */
export interface SweepCost {
  windows: number;
  overhead: number;
  step: number;
}

export interface Costs {
  /** By rising window count. On the CPU the two arithmetics are one. */
  single: SweepCost[];
  double: SweepCost[];
}

export interface Workload {
  windows: number;
  stepsPerWindow: number;
  iterations: number;
  /** How many of the iterations sweep in two-float or float64. */
  doubleSweeps: number;
  /** The milliseconds of one window's coarse steps and correction. */
  coarseCost: number;
}

/** Milliseconds. `fine` includes the transfers. */
export interface Estimate {
  fine: number;
  coarse: number;
}

/** Each iteration sweeps the windows that are not yet retired, in parallel and then in turn. The guess is one more turn. */
export function estimate(costs: Costs, workload: Workload): Estimate {
  const { windows, stepsPerWindow, iterations, doubleSweeps, coarseCost } = workload;
  let [fine, turns] = [0, windows];
  for (let k = 0; k < iterations; k++) {
    const active = Math.max(windows - k, 1);
    fine += sweepTime(k < iterations - doubleSweeps ? costs.single : costs.double, active, stepsPerWindow);
    turns += active;
  }
  return { fine, coarse: turns * coarseCost };
}

/** Linear between the measured window counts. Past the last the machine is taken to be full, and before the first idle. */
export function sweepTime(costs: SweepCost[], windows: number, steps: number): number {
  const timeOf = ({ overhead, step }: SweepCost): number => overhead + step * steps;
  const next = costs.findIndex((cost) => cost.windows >= windows);
  if (next === 0) return timeOf(costs[0]);
  const below = costs[(next < 0 ? costs.length : next) - 1];
  if (next < 0) return (timeOf(below) * windows) / below.windows;
  const share = (windows - below.windows) / (costs[next].windows - below.windows);
  return (1 - share) * timeOf(below) + share * timeOf(costs[next]);
}

/** `adaptive` needs one two-float sweep for a linear problem, and for any other the later half. */
export function expectedDoubleSweeps(precision: Precision, isLinear: boolean, iterations: number): number {
  if (precision !== "adaptive") return precision === "double" ? iterations : 0;
  return isLinear ? 1 : Math.ceil(iterations / 2);
}

/** The window count at which the speed-up first reaches 1, read off logarithmic axes. Null if it never does. */
export function breakEven(points: { windows: number; speedUp: number }[]): number | null {
  const next = points.findIndex(({ speedUp }) => speedUp >= 1);
  if (next <= 0) return points[next]?.windows ?? null;
  const [below, above] = [points[next - 1], points[next]];
  const share = Math.log(below.speedUp) / Math.log(below.speedUp / above.speedUp);
  return below.windows * (above.windows / below.windows) ** share;
}
