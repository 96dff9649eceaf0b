import type { ReactionRates } from "../parareal/diagnosis.ts";
import { type CoarseChoice, chooseCoarse } from "../parareal/fit.ts";
import type { RunPlan } from "../parareal/plan.ts";
import { SINGLE_FLOOR } from "../parareal/precision.ts";
import type { RunOutcome } from "../parareal/run-parareal.ts";
import { heldSideWarnings } from "../problem/held-sides.ts";
import { leaveOutOr } from "../problem/leave-out.ts";
import { brief } from "../problem/limits.ts";
import { misreadCallWarnings } from "../problem/misread-calls.ts";
import type { Spec } from "../problem/spec.ts";
import type { MeshedProblem } from "../space/meshed-problem.ts";
import type { Precision } from "../stepping/engine.ts";
import {
  type Prediction,
  type PredictionInput,
  predict,
  predictionWarnings,
  stabilisingChange,
} from "../theory/prediction.ts";
import { missedGain } from "./result.ts";

/** Increments that have not gained a digit in this many iterations are going nowhere. */
const ADRIFT_SPAN = 4;
/** With this many times the coarse steps, a Lobatto step's error falls 64-fold. */
const COARSE_REFINEMENT = 8;
/** So few windows are all exact before growth has lasted long enough to count as divergence. */
const FEW_WINDOWS = 4;

/** Where a valid spec probably does not say what its writer meant. */
export function specWarnings(spec: Spec): string[] {
  return [...misreadCallWarnings(spec.problem), ...heldSideWarnings(spec)];
}

/** What can be said of a run before it starts. */
export function forecast(plan: RunPlan<MeshedProblem>): {
  prediction: Prediction;
  warnings: string[];
} {
  const choice = chooseCoarse(plan);
  const question = questionOf(plan, choice);
  const prediction = predict(question);
  return {
    prediction,
    warnings: [
      ...choice.warnings,
      ...predictionWarnings(prediction, question, `${otherWindowsOr(plan.windows, "change the method")}. `),
    ],
  };
}

function questionOf(
  { space, method, windows }: RunPlan<MeshedProblem>,
  { warnings: _, ...coarse }: CoarseChoice,
): PredictionInput {
  const { smallest, largest } = space.diffusionRange();
  return {
    ...method,
    ...coarse,
    stepsPerWindow: windows.stepsPerWindow,
    windows: windows.count,
    spectrum: { smallest: smallest * windows.shortestStep, largest: largest * windows.longestStep },
    diffusionOnly: !space.isPureDiffusion,
    elements: Math.max(space.x.length, space.y?.length ?? 0) - 1,
  };
}

/** What the reaction's rates mean for the two propagators. */
export function reactionWarnings(
  { space, method, windows }: RunPlan,
  { decayPerWindow, growthPerStep }: ReactionRates,
): string[] {
  const warnings: string[] = [];
  const stiffness = decayPerWindow / (method.coarseSteps ?? 1);
  if (method.coarse === "ocp" && !space.splitStep && stiffness > 2) {
    warnings.push(
      `The ocp propagator takes the reaction explicitly, which is unstable here: a coarse step's length times |dr/du| ` +
        `reaches ${brief(stiffness)}, above 2. ${otherWindowsOr(windows, "use lobatto2, or lower parareal.stepsPerWindow")}.`,
    );
  }
  if (growthPerStep > 1) {
    warnings.push(
      `The reaction grows faster than a step can follow: the step times dr/du reaches ${brief(growthPerStep)}, ` +
        `above 1, so the solution may be wrong. ${leaveOutOr({ schedule: windows.isScheduled }, ["steps"], "raise grid.steps")}.`,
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
export function endingWarnings(
  plan: RunPlan<MeshedProblem>,
  outcome: RunOutcome,
  precision: Precision,
): string[] {
  const { tolerance } = plan.method;
  const { status } = outcome;
  const warnings: string[] = [];
  if (missedGain({ gainedNothing: hasGainedNothing(plan, outcome), windows: plan.windows.count })) {
    warnings.push(
      `The run gained nothing over plain stepping: it needed a fine sweep for each of its windows (${plan.windows.count}). ` +
        "Stepping the windows one after another gives the same values with less work.",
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
    warnings.push(
      `The iteration diverged: its ${outcome.iterations.length > 2 ? "increments kept growing" : "values overflowed"}. ${divergenceRemedy(plan)}`,
    );
  } else if (status === "max-iterations" && tolerance > 0 && isAdrift(outcome)) {
    warnings.push(
      `The increments were falling slowly, or not at all, when the iterations ran out. ${divergenceRemedy(plan)}`,
    );
  }
  return warnings;
}

function isAdrift({ iterations }: RunOutcome): boolean {
  const increments = iterations.slice(1).map(({ increment }) => increment ?? 0);
  const [earlier, later] = [increments.slice(-2 * ADRIFT_SPAN, -ADRIFT_SPAN), increments.slice(-ADRIFT_SPAN)];
  return earlier.length === ADRIFT_SPAN && Math.max(...later) > Math.max(...earlier) / 10;
}

/** Either the method is unstable on diffusion itself, or the coarse steps cannot follow the rest of the equation. */
function divergenceRemedy(plan: RunPlan<MeshedProblem>): string {
  const question = questionOf(plan, chooseCoarse(plan));
  const { rate } = predict(question);
  if (rate === null || rate >= 1)
    return `${otherWindowsOr(plan.windows, "change the method")}. ${stabilisingChange(question)}`;

  const { coarseSteps = 1, stepsPerWindow, windows } = question;
  // Coarse steps that are as short as the fine ones save nothing.
  const more = Math.min(COARSE_REFINEMENT * coarseSteps, stepsPerWindow);
  const longer = Math.ceil(windows / FEW_WINDOWS) * stepsPerWindow;
  const lobatto = String(plan.method.coarse).startsWith("lobatto2") ? "" : 'use coarse "lobatto2" and ';
  const lastResort = `parareal.stepsPerWindow to ${longer}, since few windows all become exact in turn`;
  const [cause, remedy] =
    more > coarseSteps || lobatto
      ? [
          "The coarse steps do not follow this problem",
          `${lobatto}raise parareal.coarseSteps to ${more}. Failing that, raise ${lastResort}`,
        ]
      : ["This problem magnifies every small error", `raise ${lastResort}`];
  return `${cause}. ${otherWindowsOr(plan.windows, remedy)}.`;
}

function otherWindowsOr({ isScheduled }: RunPlan["windows"], remedy: string): string {
  return leaveOutOr({ schedule: isScheduled }, ["windows"], remedy);
}
