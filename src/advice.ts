import type { ReactionRates } from "./parareal/diagnosis.ts";
import { chooseCoarse } from "./parareal/fit.ts";
import type { RunPlan } from "./parareal/plan.ts";
import { SINGLE_FLOOR } from "./parareal/precision.ts";
import type { RunOutcome } from "./parareal/run-parareal.ts";
import { brief } from "./problem/limits.ts";
import type { Precision } from "./run.ts";
import type { MeshedProblem } from "./space/meshed-problem.ts";
import { type Prediction, predict, predictionWarnings } from "./theory/prediction.ts";

/** What can be said of a run before it starts. */
export function forecast(plan: RunPlan<MeshedProblem>): {
  prediction: Prediction;
  warnings: string[];
} {
  const { space, method, windows } = plan;
  const { warnings, ...coarse } = chooseCoarse(plan);
  const { smallest, largest } = space.diffusionRange();
  const question = {
    ...method,
    ...coarse,
    stepsPerWindow: windows.stepsPerWindow,
    windows: windows.count,
    spectrum: { smallest: smallest * windows.timeStep, largest: largest * windows.timeStep },
    diffusionOnly: !space.isPureDiffusion,
  };
  const prediction = predict(question);
  return {
    prediction,
    warnings: [...warnings, ...predictionWarnings(prediction, question), ...space.warnings],
  };
}

/** What the reaction's rates mean for the two propagators. */
export function reactionWarnings({ method, windows }: RunPlan, { decay, growth }: ReactionRates): string[] {
  const warnings: string[] = [];
  const stiffness = (decay * windows.time(windows.stepsPerWindow)) / (method.coarseSteps ?? 1);
  if (method.coarse === "ocp" && stiffness > 2) {
    warnings.push(
      `The ocp propagator takes the reaction explicitly, which is unstable here: a coarse step's length times |dr/du| ` +
        `reaches ${brief(stiffness)}, above 2. Use lobatto2, or lower parareal.stepsPerWindow.`,
    );
  }
  if (growth * windows.timeStep > 1) {
    warnings.push(
      `The reaction grows faster than a step can follow: the step times dr/du reaches ${brief(growth * windows.timeStep)}, ` +
        "above 1, so the solution may be wrong. Raise grid.steps.",
    );
  }
  return warnings;
}

/** Whether a run converged no sooner than sweeping the windows one after another would have. */
export function hasGainedNothing({ method, windows }: RunPlan, { status, iterations }: RunOutcome): boolean {
  const sweeps = (iterations.length - 1) * (method.relaxation === "FCF" ? 2 : 1);
  return status === "converged" && sweeps >= windows.count;
}

/** Why a run ended as it did, where the status alone would leave the user guessing. */
export function endingWarnings(plan: RunPlan, outcome: RunOutcome, precision: Precision): string[] {
  const { tolerance, update } = plan.method;
  const { status } = outcome;
  const warnings: string[] = [];
  if (hasGainedNothing(plan, outcome)) {
    warnings.push(
      `The run gained nothing over plain stepping: it needed a fine sweep for each of its windows (${plan.windows.count}). ` +
        "The result is right, but stepping the windows one after another gives it with less work.",
    );
  } else if (status === "stalled" && precision === "single") {
    warnings.push(
      `Single precision cannot reach the tolerance ${tolerance}: the iteration stopped at its rounding floor, ` +
        `about ${SINGLE_FLOOR} of the solution's size. Use precision "adaptive" or "double", or raise parareal.tolerance.`,
    );
  } else if (status === "stalled") {
    warnings.push(
      `The increments stopped falling at the rounding floor, and cannot reach the tolerance ${tolerance}. ` +
        "Raise parareal.tolerance.",
    );
  } else if (status === "diverged") {
    const remedy =
      update === "lagged"
        ? 'The lagged update is known to; use update "II"'
        : 'Lower parareal.stepsPerWindow, or use update "II" with coarse "lobatto2x2"';
    warnings.push(`The iteration diverged: its increments kept growing. ${remedy}.`);
  }
  return warnings;
}
