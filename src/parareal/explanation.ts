import { StepError, type StepFault } from "../errors.ts";
import { maxNorm } from "../numerics/vectors.ts";
import { brief } from "../problem/limits.ts";
import { BdfStepper } from "../stepping/bdf-stepper.ts";
import type { Fault } from "../stepping/newton.ts";
import type { Yielder } from "../yielder.ts";
import type { RunPlan } from "./plan.ts";

/** A step that fails where the largest value grows by this much a step has met a blow-up. */
const RUNAWAY_GROWTH = 0.05;
/** Before shorter steps are advised they are tried, in these ratios, as far as a blow-up could be ahead. */
const REFINEMENTS = [8, 64, 512];
const TRIAL_SPAN = 12;
/** A trial of more values than this, over all its steps, would keep the user waiting for an error. */
const LARGEST_TRIAL = 2 ** 23;

/** A step of sequential stepping that has no result, or none with a meaning. */
export interface StepFailure {
  /** Null if the step passed, and left a coefficient with the wrong sign. */
  fault: Fault | null;
  step: number;
  window: number;
  /** The state to blame: as a rule, the last before the step. */
  state: Float64Array;
  /** Takes the step again, and returns whether it passed. */
  retry(): boolean;
}

/** The error that names a failure's cause, and a remedy that is known to help. */
export async function explain(plan: RunPlan, failure: StepFailure, yielder: Yielder): Promise<StepError> {
  const { space, windows } = plan;
  const { fault, step, window, state } = failure;
  const time = windows.timeIn(window, step);
  const place = `t = ${brief(time)}, in window ${window + 1} of ${windows.count}`;
  const error = (message: string, kind: StepFault): StepError =>
    new StepError(message, kind, time, window + 1);

  const lack = fault && plan.missingData?.(failure.retry, ` at ${place}`);
  if (lack) return error(lack, "non-finite");

  const defect = space.defectAt?.(state, time);
  const isRunaway =
    windows.stepOf(window) * (space.spectrumAt?.(state, time).peakGrowth ?? 0) > RUNAWAY_GROWTH;
  if (defect && (defect.kind === "ill-posed" || (fault === "non-finite" && !isRunaway)))
    return error(`${defect.cause} in the step to ${place}. ${defect.remedy}.`, defect.kind);

  const newton = (advice: string): StepError =>
    error(`Newton's method failed at ${place}. ${advice}.`, "newton");
  if (fault === "strayed" && !isRunaway)
    return newton("It reached values at which a formula has none: guard that formula, as in sqrt(max(u, 0))");
  if (fault === "newton" || fault === "strayed") {
    const { ratio, passes } = await tryShorterSteps(plan, failure, yielder);
    if (passes) return newton(`Raise grid.steps to ${ratio * windows.edge(windows.count)}`);
    if (!isRunaway)
      return newton(
        `Steps ${ratio} times as short fail too, so the solution may have met a jump or a pole of a formula. ` +
          "Smooth a jump, as in tanh(100*u) for sign(u); at a pole, end the run before that time",
      );
  }
  const remedy = "End the run before that time or, if the solution should stay bounded, raise grid.steps";
  const size = maxNorm(state).toPrecision(3);
  return error(
    `Blow-up at ${place}: |u| has reached ${size} and its growth outruns the step. ${remedy}.`,
    "blow-up",
  );
}

/** The first ratio of steps with which backward Euler gets well past the failure, or else the last one tried. */
async function tryShorterSteps(
  { space, windows }: RunPlan,
  { step, window, state }: StepFailure,
  yielder: Yielder,
): Promise<{ ratio: number; passes: boolean }> {
  const span = Math.min(TRIAL_SPAN, windows.edge(windows.count) - step + 1);
  const ratios = REFINEMENTS.filter((ratio, k) => k === 0 || ratio * span * space.size <= LARGEST_TRIAL);
  for (const ratio of ratios) {
    const stepper = new BdfStepper(space, 1, windows.stepOf(window) / ratio);
    stepper.load(state);
    let taken = 0;
    while (taken < ratio * span && !stepper.step(windows.timeIn(window, step - 1 + (taken + 1) / ratio))) {
      taken++;
      if (yielder.due()) await yielder.pause();
    }
    if (taken === ratio * span) return { ratio, passes: true };
  }
  return { ratio: ratios[ratios.length - 1], passes: false };
}
