import { contourError } from "../numerics/fitted-poles.ts";
import type { SpectrumBounds } from "../space/discretisation.ts";
import { type Method, outputsOf, type RunPlan } from "./plan.ts";
import { levelOf } from "./states.ts";

/** A spectrum's reach beyond pure decay, over one coarse step: see `SpectrumBounds`. */
export interface Reach {
  growth: number;
  rotation: number;
  peclet: number;
}

/** The coarse propagator that a run really uses. */
export interface CoarseChoice {
  coarse: Method["coarse"];
  coarseSteps: number;
  /** Of `fitted`, on the initial state. */
  poles?: number;
  /** Why it is not the one that was asked for. */
  warnings: string[];
}

/**
 * By order: the fit to J steps errs by about this to the power J, however many poles it has. From BDF2
 * on that is what is left of the roots which the fit leaves out.
 */
const FLOOR_BASES = [0.65, 0.5, 0.6, 0.68, 0.81, 0.945];
/** A fit that errs by more is no better than a Lobatto step, and may be unstable. */
const WORST_FIT = 0.05;
/** More poles add more rounding than they remove error. */
const POLE_COUNTS = [3, 4, 5, 6, 7, 8, 9, 10, 11];
/** No fit makes up for a Jacobian that changes within the window, and that leaves about this rate at best. */
const LINEARISATION_ERROR = 1e-3;
/** How far below the tolerance the error is aimed, since slow modes collect the fit's error over many windows. */
const TOLERANCE_MARGIN = 1e3;
/** The first iteration's error is the fit's own, so it needs less of that margin. */
const RECORDING_SLACK = 200;
/** In fine steps of one window: the cost of a pole's complex solve. */
const POLE_COST = 2;
/** Likewise what a sweep costs however short it is: moving the states to the backend and back. */
const SWEEP_OVERHEAD = 16;
/** How many windows are taken to be stepped at once, when a sweep is weighed against the coarse chain. */
const ASSUMED_PARALLELISM = 8;

/** `fitted` gives way to Lobatto steps where it cannot fit the initial state's window. */
export function chooseCoarse(plan: RunPlan): CoarseChoice {
  const { space, method, windows, history } = plan;
  const { coarse, coarseSteps = 1 } = method;
  if (coarse !== "fitted") return { coarse, coarseSteps, warnings: [] };

  const shortest = fewestFittedSteps(windows.order);
  const parts = Math.max(1, Math.min(coarseSteps, Math.floor(windows.stepsPerWindow / shortest)));
  const steps = windows.stepsPerWindow / parts;
  const reach = reachOf(space.spectrumAt?.(levelOf(history, 0, space.size), 0), steps * windows.longestStep);
  const poles = choosePoleCount(plan, steps, reach);
  if (poles !== null) return { coarse, coarseSteps: parts, poles, warnings: [] };

  // A Lobatto step follows a mode that turns or grows by about 2.
  const needed = Math.ceil((parts * Math.max(Math.sqrt(reach.peclet), reach.rotation, reach.growth)) / 2);
  const count = Math.max(coarseSteps, Math.min(needed, Math.ceil(windows.stepsPerWindow / 4)));
  const cause =
    steps < shortest
      ? `BDF${windows.order} needs windows of ${shortest} steps or more to be fitted`
      : `its contour does not hold this problem's ${describeReach(reach)} over a window`;
  const warning = `The fitted propagator was replaced by lobatto2 with coarseSteps ${count}: ${cause}.`;
  return { coarse: "lobatto2", coarseSteps: count, warnings: [warning] };
}

export function fewestFittedSteps(order: number): number {
  return Math.ceil(Math.log(WORST_FIT) / Math.log(FLOOR_BASES[order - 1]));
}

/** Rounded up to a few values, so that windows with nearly the same spectrum share their poles. */
export function reachOf(bounds: SpectrumBounds | undefined, dt: number): Reach {
  const { growth = 0, rotation = 0, drift = 0 } = bounds ?? {};
  const roundUp = (value: number): number =>
    value > 1 ? Math.ceil(value) : value > 1e-3 ? 4 ** Math.ceil(Math.log2(value) / 2) : 0;
  return { growth: roundUp(growth * dt), rotation: roundUp(rotation * dt), peclet: roundUp(drift * dt) };
}

/** The number of poles that is expected to reach the tolerance soonest; null if none fits `steps` steps well. */
export function choosePoleCount(plan: RunPlan, steps: number, reach: Reach): number | null {
  const { space, method, windows } = plan;
  const hasOutput = outputsOf(plan).length > 0;
  const floor = FLOOR_BASES[windows.order - 1] ** steps;
  const goal = Math.max(method.tolerance, Number.EPSILON) / TOLERANCE_MARGIN;
  const sweepCost = steps / Math.min(windows.count, ASSUMED_PARALLELISM);
  let best = { count: null as number | null, cost: Number.POSITIVE_INFINITY };
  // A long contour reaches the singularities of a short window's principal root.
  for (const count of POLE_COUNTS.filter((count, index) => index === 0 || 2 * count <= steps)) {
    const error = Math.max(floor, fitError(count, reach, windows.order));
    const rate = space.hasFixedJacobian ? error : error + LINEARISATION_ERROR;
    const sweepsTo = (error: number): number => Math.ceil(Math.log(error) / Math.log(rate));
    // Output is recorded by a sweep that starts within the tolerance.
    const sweeps = Math.max(2, sweepsTo(goal), hasOutput ? 1 + sweepsTo(goal * RECORDING_SLACK) : 0);
    const cost = sweeps * (sweepCost + POLE_COST * count + SWEEP_OVERHEAD);
    if (error <= WORST_FIT && cost < best.cost) best = { count, cost };
  }
  return best.count;
}

/** The contour gains a factor of 3.89^2 a pole on the real axis. A shift for growth magnifies what is left. */
function fitError(count: number, { growth, rotation, peclet }: Reach, order: number): number {
  const onAxis = peclet === 0 && rotation === 0;
  return (
    (order + 1) *
    Math.exp(growth) *
    (onAxis ? 2 * 3.89 ** (-2 * count) : contourError(count, peclet, rotation) / 2)
  );
}

export function describeReach({ growth, rotation, peclet }: Reach): string {
  if (Math.sqrt(peclet) >= Math.max(growth / 2, rotation)) return "advection";
  return rotation > growth / 2 ? "oscillation" : "growth";
}
