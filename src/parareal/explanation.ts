import { StepError, type StepFault } from "../errors.ts";
import { leaveOutOr } from "../problem/leave-out.ts";
import { brief, LIMITS } from "../problem/limits.ts";
import { type Fault, LARGEST_VALUE } from "../stepping/newton.ts";
import type { Yielder } from "../yielder.ts";
import type { RunPlan } from "./plan.ts";
import { followFailure, isRunningAway, largestMagnitudes } from "./runaway.ts";

/** The factors by which more steps may be advised. */
const REFINEMENTS = [8, 64, 512];
const FINEST = Math.max(...REFINEMENTS);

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
  const blowUp = (species: string, size: number): StepError =>
    error(
      `Blow-up at ${place}: |${species}| has reached ${size.toPrecision(3)} and its growth outruns the step. ` +
        `End the run before that time. If the solution should stay bounded, the steps are too long. ${finer("raise grid.steps")}.`,
      "blow-up",
    );
  const isNewton = fault === "newton" || fault === "strayed";
  const sizes = largestMagnitudes(space, state);
  const largest = Math.max(...sizes);
  if (isRunaway ? !(largest < Math.sqrt(LARGEST_VALUE)) : !isNewton)
    return blowUp(space.species[Math.max(0, sizes.indexOf(largest))], largest);

  const leastStep = isRunaway ? 0 : timeStep / FINEST;
  const span = { start: time - timeStep, end: windows.time(windows.steps), timeStep, leastStep };
  const { fate, species, from, to, shortestStep } = await followFailure(space, state, span, yielder);
  const ratio = REFINEMENTS.find((ratio) => timeStep / ratio <= shortestStep);
  if (fate === "passes" && isNewton && ratio && (!isRunaway || ratio * windows.steps <= LIMITS.steps)) {
    const more = windows.isScheduled
      ? `Give that window of grid.schedule ${ratio * windows.length(window)} steps`
      : `Raise grid.steps to ${ratio * windows.steps}`;
    return newton(finer(more));
  }
  if (!isRunaway)
    return newton(
      "Shorter steps fail too, so the solution may have met a jump or a pole of a formula. " +
        "Smooth a jump, as in tanh(100*u) for sign(u); at a pole, end the run before that time",
    );
  if (fate === "fails") return blowUp(species, from);
  if (fate === "pole")
    return newton(`|${species}| runs into a pole of a formula at ${brief(to)}. End the run before that time`);
  return newton(
    `There |${species}| shoots from ${brief(from)} to about ${Number(to.toPrecision(3))} and stays bounded, as in an ignition. ` +
      `That takes steps as short as ${shortestStep.toExponential(0)}. ${finer("give such steps to that time with grid.schedule")}`,
  );
}
