import { spectralRange } from "../numerics/spectrum.ts";
import { vectors } from "../numerics/system.ts";
import { LIMITS } from "../problem/limits.ts";
import { brief } from "../problem/model.ts";
import type { Spec } from "../problem/spec.ts";
import type { Precision, Status } from "../run.ts";
import { type Prediction, predict, predictionWarnings } from "../theory/prediction.ts";
import { SINGLE_FLOOR } from "./precision.ts";
import type { States } from "./states.ts";
import type { Plan } from "./sweeper.ts";

/** What can be said of a run before it starts. */
export function forecast({ model, windows }: Plan): { prediction: Prediction; warnings: string[] } {
  const { system, terms, timeStep, cellPeclet, spec } = model;
  const { smallest, largest } = spectralRange(system);
  const hasReaction = terms.slope.kind !== "number" || terms.slope.value !== 0;
  const question = {
    ...spec.parareal,
    stepsPerWindow: windows.stepsPerWindow,
    windows: windows.count,
    spectrum: { smallest: smallest * timeStep, largest: largest * timeStep },
    diffusionOnly: hasReaction || cellPeclet > 0,
  };
  const prediction = predict(question);
  const warnings = predictionWarnings(prediction, question);
  if (cellPeclet > 1) {
    const needed = Math.ceil(spec.grid.elements * cellPeclet);
    warnings.push(
      `The cell Peclet number is ${cellPeclet.toPrecision(3)}, above 1, so the solution may oscillate in space. ` +
        (needed <= LIMITS.elements
          ? `Raise grid.elements to ${needed} or more.`
          : "Raise the diffusion: no mesh allowed is fine enough."),
    );
  }
  return { prediction, warnings };
}

/** The extremes of dr/du at the first `count` edges. */
export function slopeRange({ model, windows }: Plan, edges: States, count: number): [number, number] {
  const { system, timeStep } = model;
  const [slopes] = vectors(system, 1);
  let [lowest, highest] = [0, 0];
  for (let n = 0; n < (system.forcing.fixedSlope ? 1 : count); n++) {
    system.forcing.slopes(edges.at(n), windows.edge(n) * timeStep, slopes);
    for (const slope of slopes) {
      if (slope < lowest) lowest = slope;
      if (slope > highest) highest = slope;
    }
  }
  return [lowest, highest];
}

/** What the reaction's slopes mean for the two propagators. */
export function reactionWarnings({ model, windows }: Plan, [lowest, highest]: [number, number]): string[] {
  const { timeStep, spec } = model;
  const warnings: string[] = [];
  const stiffness = -lowest * timeStep * windows.stepsPerWindow;
  if (spec.parareal.coarse === "ocp" && stiffness > 2) {
    warnings.push(
      `The ocp propagator takes the reaction explicitly, which is unstable here: a window's length times |dr/du| ` +
        `reaches ${brief(stiffness)}, above 2. Use lobatto2, or lower parareal.stepsPerWindow.`,
    );
  }
  if (highest * timeStep > 1) {
    warnings.push(
      `The reaction grows faster than a step can follow: the step times dr/du reaches ${brief(highest * timeStep)}, ` +
        "above 1, so the solution may be wrong. Raise grid.steps.",
    );
  }
  return warnings;
}

/** Why a run ended as it did, where the status alone would leave the user guessing. */
export function endingWarnings(
  spec: Spec,
  status: Status,
  precision: Precision,
  coarseWasSplit: boolean,
): string[] {
  const { tolerance, update } = spec.parareal;
  const warnings: string[] = [];
  if (coarseWasSplit) {
    warnings.push(
      "Newton's method failed on some coarse steps, which were taken in shorter parts instead. " +
        "Lower parareal.stepsPerWindow to avoid that.",
    );
  }
  if (status === "stalled" && precision === "single") {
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
