import { pointEvaluator } from "../../formula/evaluate.ts";
import type { Expression } from "../../formula/tree.ts";
import { bdfFormula } from "../../numerics/bdf.ts";
import { windowCount } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Work } from "../../work.ts";
import { meanOver, stepCells } from "./cells.ts";
import { meansAsTable, roughProfile } from "./means.ts";
import { medianOf } from "./sampling-fault.ts";

/** After so many steps even BDF6 has forgotten how it started, to 1e-12. */
const MEMORY_STEPS = 200;
/** A sample that counts for less than this would need too large a value, and passes its pulse on to the next. */
const LEAST_WEIGHT = 0.2;
/** A pulse shorter than a step touches two steps at most, so the median of five shows what lies beneath it. */
const MEDIAN_WIDTH = 5;

/** A formula in t as a table of its means over `stepCells`. Null if the steps resolve it, or follow a schedule. */
export function* averageOverSteps(spec: Spec, path: string, formula: Expression): Work<Expression | null> {
  if (spec.grid.schedule) return null;
  const cells = stepCells(spec);
  const profile = yield* roughProfile(path, formula, cells.span);
  if (!profile) return null;
  const { steps } = spec.grid;
  const means = yield* profile.tabulate(cells.count, (n) => meanOver(profile, cells, n));
  if (steps >= 2) {
    recentreEnd(means, 0, 1);
    recentreEnd(means, steps, -1);
  }
  yield* keepPulsesWhole(means, spec);

  // The inner points of a level stretch say nothing.
  const [knots, values] = [new Float64Array(cells.count), new Float64Array(cells.count)];
  let kept = 0;
  for (let n = 0; n <= steps; n++) {
    if (means[n] === means[n - 1] && means[n] === means[n + 1]) continue;
    knots[kept] = n * cells.span.spacing;
    values[kept++] = means[n];
  }
  return meansAsTable("t", "linear", knots.slice(0, kept), values.slice(0, kept));
}

/** What the averaged samples of g, up to step `last`, add in the end to u in u' = g - level. */
export function* averagedIntake(spec: Spec, formula: Expression, level: number, last: number): Work<number> {
  const { spacing } = stepCells(spec).span;
  const steps = Math.min(spec.grid.steps, last + MEDIAN_WIDTH);
  const opening = {
    ...spec,
    problem: { ...spec.problem, endTime: steps * spacing },
    grid: { ...spec.grid, steps },
  };
  const sample = pointEvaluator((yield* averageOverSteps(opening, "problem", formula)) ?? formula, ["t"]);
  const weights = (yield* sampleWeights(opening)).subarray(0, last + 1);
  return weights.reduce(
    (sum, weight, n) => sum + (weight && weight * spacing * (sample(n * spacing) - level)),
    0,
  );
}

/** The mean over an end's half step belongs a quarter step inside. It is moved along a lasting slope, not a pulse's flank. */
function recentreEnd(means: Float64Array, end: number, inward: number): void {
  const near = (means[end] - means[end + inward]) / (3 / 4);
  const far = means[end + inward] - means[end + 2 * inward];
  const slope = Math.sign(near) * Math.min(Math.abs(near), Math.abs(far));
  const isFlank = Math.abs(means[end + 4 * inward] - means[end + 5 * inward]) < Math.abs(slope) / 2;
  if (near * far > 0 && !isFlank) means[end] += slope / 4;
}

/** Around a start the steps weigh their samples unevenly: BDF2 would take a pulse at t = 0 one and a half times. */
function* keepPulsesWhole(means: Float64Array, spec: Spec): Work<void> {
  const weights = yield* sampleWeights(spec);
  const given = means.slice(0, weights.length + MEDIAN_WIDTH);
  let owed = 0;
  for (let n = 0; n < weights.length; n++) {
    const from = Math.max(0, Math.min(n - (MEDIAN_WIDTH >> 1), given.length - MEDIAN_WIDTH));
    const level = medianOf(given.subarray(from, from + MEDIAN_WIDTH));
    yield MEDIAN_WIDTH ** 2;
    // A formula may have no value at a time that it is not needed.
    if (!Number.isFinite(given[n] - level)) continue;
    owed += (given[n] - level) * (n === 0 ? 1 / 2 : 1);
    const isTaken = weights[n] >= LEAST_WEIGHT;
    means[n] = level + (isTaken ? owed / weights[n] : 0);
    if (isTaken) owed = 0;
  }
}

/** What each sample of g adds in the end to u, in u' = g and in steps. It is 1 for the samples that are left out. */
function* sampleWeights({ grid, parareal }: Spec): Work<Float64Array> {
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
    yield length;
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
