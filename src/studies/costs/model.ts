import type { Precision } from "../../stepping/engine.ts";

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
  /** Two under FCF relaxation; one unless given. */
  sweepsPerIteration?: number;
  /** How many of the sweeps are in two-float or float64. */
  doubleSweeps: number;
  /** The milliseconds of one window's coarse steps and correction. */
  coarseCost: number;
  /** Those of its guess, which a linear problem under `fitted` does without. */
  guessCost: number;
}

/** Milliseconds. `fine` includes the transfers. */
export interface ModelledTime {
  fine: number;
  coarse: number;
}

/** Each sweep steps the windows that are not yet retired, in parallel, and then visits them in turn. */
export function modelTime(costs: Costs, workload: Workload): ModelledTime {
  const {
    windows,
    stepsPerWindow,
    iterations,
    sweepsPerIteration = 1,
    doubleSweeps,
    coarseCost,
    guessCost,
  } = workload;
  const sweeps = iterations * sweepsPerIteration;
  let [fine, turns] = [0, 0];
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const active = Math.max(windows - sweep, 1);
    fine += sweepTime(sweep < sweeps - doubleSweeps ? costs.single : costs.double, active, stepsPerWindow);
    turns += active;
  }
  return { fine, coarse: windows * guessCost + turns * coarseCost };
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
export function expectedDoubleSweeps(precision: Precision, isLinear: boolean, sweeps: number): number {
  if (precision !== "adaptive") return precision === "double" ? sweeps : 0;
  return isLinear ? 1 : Math.ceil(sweeps / 2);
}

/** The window count at which the speed-up first reaches 1, read off logarithmic axes. Null if it never does. */
export function breakEven(points: { windows: number; speedUp: number }[]): number | null {
  const next = points.findIndex(({ speedUp }) => speedUp >= 1);
  if (next <= 0) return points[next]?.windows ?? null;
  const [below, above] = [points[next - 1], points[next]];
  const share = Math.log(below.speedUp) / Math.log(below.speedUp / above.speedUp);
  return below.windows * (above.windows / below.windows) ** share;
}
