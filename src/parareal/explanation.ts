import { StepError, type StepFault } from "../errors.ts";
import { maxNorm } from "../numerics/vectors.ts";
import { leaveOutOr } from "../problem/leave-out.ts";
import { brief } from "../problem/limits.ts";
import { speciesBlock } from "../space/norms.ts";
import { BdfStepper } from "../stepping/bdf-stepper.ts";
import { type Fault, LARGEST_VALUE } from "../stepping/newton.ts";
import type { Yielder } from "../yielder.ts";
import type { RunPlan } from "./plan.ts";
import { followRunaway, isRunningAway, LARGEST_TRIAL } from "./runaway.ts";

/** Before shorter steps are advised they are tried, in these ratios, as far as a blow-up could be ahead. */
const REFINEMENTS = [8, 64, 512];
const TRIAL_SPAN = 12;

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
  const timeStep = windows.stepOf(window);
  const isRunaway = isRunningAway(space, state, time, timeStep);
  if (defect && (defect.kind === "ill-posed" || (fault === "non-finite" && !isRunaway)))
    return error(`${defect.cause} in the step to ${place}. ${defect.remedy}.`, defect.kind);

  const finer = (remedy: string): string => leaveOutOr({ schedule: windows.isScheduled }, ["steps"], remedy);
  const newton = (advice: string): StepError =>
    error(`Newton's method failed at ${place}. ${advice}.`, "newton");
  if (fault === "strayed" && !isRunaway)
    return newton("It reached values at which a formula has none: guard that formula, as in sqrt(max(u, 0))");
  if (fault === "newton" || fault === "strayed") {
    const { ratio, passes } = await tryShorterSteps(plan, failure, yielder);
    const more = !windows.isScheduled
      ? `Raise grid.steps to ${ratio * windows.steps}`
      : `Give that window of grid.schedule ${ratio * windows.length(window)} steps`;
    if (passes) return newton(finer(more));
    if (!isRunaway)
      return newton(
        `Steps ${ratio} times as short fail too, so the solution may have met a jump or a pole of a formula. ` +
          "Smooth a jump, as in tanh(100*u) for sign(u); at a pole, end the run before that time",
      );
  }

  const blowUp = (species: string, size: number): StepError =>
    error(
      `Blow-up at ${place}: |${species}| has reached ${size.toPrecision(3)} and its growth outruns the step. ` +
        `End the run before that time. If the solution should stay bounded, the steps are too long. ${finer("raise grid.steps")}.`,
      "blow-up",
    );
  const sizes = space.species.map((_, species) => maxNorm(speciesBlock(space, state, species)));
  const largest = Math.max(...sizes);
  if (!isRunaway || !(largest < Math.sqrt(LARGEST_VALUE)))
    return blowUp(space.species[Math.max(0, sizes.indexOf(largest))], largest);

  const span = { start: time - timeStep, end: windows.time(windows.steps), timeStep };
  const { fate, species, from, to, shortestStep } = await followRunaway(space, state, span, yielder);
  if (fate === "blows up") return blowUp(species, from);
  if (fate === "pole")
    return newton(`|${species}| runs into a pole of a formula at ${brief(to)}. End the run before that time`);
  return newton(
    `There |${species}| shoots from ${brief(from)} to about ${Number(to.toPrecision(3))} and stays bounded, as in an ignition. ` +
      `That takes steps as short as ${shortestStep.toExponential(0)}. ${finer("give such steps to that time with grid.schedule")}`,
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
