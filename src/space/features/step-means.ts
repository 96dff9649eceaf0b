import type { Expression } from "../../formula/tree.ts";
import { bdfFormula } from "../../numerics/bdf.ts";
import { windowCount } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { meansAsTable, roughProfile } from "./means.ts";
import type { Span } from "./profile.ts";

/** After so many steps even BDF6 has forgotten how it started, to 1e-12. */
const MEMORY_STEPS = 200;
/** A sample that counts for less than this would need too large a value, and passes its pulse on to the next. */
const LEAST_WEIGHT = 0.2;
/** A pulse shorter than a step touches two steps at most, so the median of five shows what lies beneath it. */
const MEDIAN_WIDTH = 5;

export function timeSpan({ problem, grid }: Spec): Span {
  return { from: 0, to: problem.endTime, spacing: problem.endTime / grid.steps };
}

/** A formula in t, with its value at each step replaced by its mean from half a step before to half a step after. */
export function averageOverSteps(spec: Spec, path: string, formula: Expression): Expression {
  const span = timeSpan(spec);
  const profile = roughProfile(path, formula, span);
  if (!profile) return formula;
  const { steps } = spec.grid;
  const means = new Float64Array(steps + 1).map((_, n) => {
    const from = Math.max(n - 1 / 2, 0) * span.spacing;
    const to = Math.min((n + 1 / 2) * span.spacing, span.to);
    return profile.integral(from, to) / (to - from);
  });
  if (steps >= 2) {
    recentreEnd(means, 0, 1);
    recentreEnd(means, steps, -1);
  }
  keepPulsesWhole(means, spec);

  // The inner points of a level stretch say nothing.
  const isNeeded = (n: number): boolean => means[n] !== means[n - 1] || means[n] !== means[n + 1];
  const kept = Uint32Array.from(means.keys()).filter(isNeeded);
  const knots = Float64Array.from(kept, (n) => n * span.spacing);
  return meansAsTable(
    "t",
    "linear",
    knots,
    Float64Array.from(kept, (n) => means[n]),
  );
}

/** The mean over an end's half step belongs a quarter step inside. It is moved along a slope that no pulse can tilt. */
function recentreEnd(means: Float64Array, end: number, inward: number): void {
  const near = (means[end] - means[end + inward]) / (3 / 4);
  const far = means[end + inward] - means[end + 2 * inward];
  if (near * far > 0) means[end] += (Math.sign(near) * Math.min(Math.abs(near), Math.abs(far))) / 4;
}

/** Around a start the steps weigh their samples unevenly: BDF2 would take a pulse at t = 0 one and a half times. */
function keepPulsesWhole(means: Float64Array, spec: Spec): void {
  const weights = sampleWeights(spec);
  const given = means.slice(0, weights.length + MEDIAN_WIDTH);
  let owed = 0;
  for (let n = 0; n < weights.length; n++) {
    const from = Math.max(0, Math.min(n - (MEDIAN_WIDTH >> 1), given.length - MEDIAN_WIDTH));
    const around = given.slice(from, from + MEDIAN_WIDTH).sort();
    const level = around[around.length >> 1];
    // A formula may have no value at a time that it is not needed.
    if (!Number.isFinite(given[n] - level)) continue;
    owed += (given[n] - level) * (n === 0 ? 1 / 2 : 1);
    const isTaken = weights[n] >= LEAST_WEIGHT;
    means[n] = level + (isTaken ? owed / weights[n] : 0);
    if (isTaken) owed = 0;
  }
}

/** What each sample of g adds in the end to u, in u' = g and in steps. It is 1 for the samples that are left out. */
function sampleWeights({ grid, parareal }: Spec): Float64Array {
  const { order, start, update, stepsPerWindow } = parareal;
  const { weights: bdf, denominator } = bdfFormula(order);
  const restarts = update === "mixed" ? windowCount(grid.steps, stepsPerWindow, order) : 1;
  const hasStartingSteps = update === "mixed" || start === "runge-kutta" || start === "extrapolated";
  const lastStart = (restarts - 1) * stepsPerWindow;
  // The run's end loses nothing, so the last stretch is taken to go on.
  const weights = new Float64Array(lastStart + 2 * MEMORY_STEPS + 1);
  for (let stretch = 0; stretch < restarts; stretch++) {
    const first = stretch * stepsPerWindow;
    const length = first === lastStart ? 2 * MEMORY_STEPS : stepsPerWindow;
    const startingSteps = hasStartingSteps ? order - 1 : 0;
    // The effect of step n's change on the total, through the later steps that remember it.
    const effects = new Float64Array(length + order);
    for (let n = length; n > 0; n--) {
      effects[n] = 1;
      for (let j = 1; j < order; j++)
        if (n + j > startingSteps) effects[n] -= (bdf[j] / bdf[0]) * effects[n + j];
      if (n > startingSteps) weights[first + n] += (effects[n] * denominator) / bdf[0];
      else {
        // Any start but a single Euler step integrates the table's straight lines exactly.
        const ofEnd = start === "extrapolated" && order === 2 ? 1 : 1 / 2;
        weights[first + n] += ofEnd * effects[n];
        weights[first + n - 1] += (1 - ofEnd) * effects[n];
      }
    }
  }
  return weights.subarray(0, Math.min(lastStart + MEMORY_STEPS, grid.steps) + 1);
}
