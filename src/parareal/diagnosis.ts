import { BackendError, StepError } from "../errors.ts";
import { maxNorm } from "../numerics/vectors.ts";
import { brief } from "../problem/limits.ts";
import type { Discretisation, SpectrumBounds } from "../space/discretisation.ts";
import { BdfStepper } from "../stepping/bdf-stepper.ts";
import type { Fault } from "../stepping/newton.ts";
import type { Yielder } from "../yielder.ts";
import type { RunPlan } from "./plan.ts";
import { Starter } from "./starter.ts";
import { levelOf, type States } from "./states.ts";

/** The reaction's fastest rates over some states. */
export type ReactionRates = Pick<SpectrumBounds, "decay" | "growth">;

/** Growth of this much in one step may have leapt across a blow-up, which leaves no failed step behind. */
const SUSPECT_GROWTH = 0.25;
/** A step that fails where the largest value grows by this much a step has met a blow-up. */
const RUNAWAY_GROWTH = 0.05;
/** A capacity that falls towards zero stops Newton's method a few steps before it gets there. */
const LOOK_AHEAD_STEPS = 4;

/**
 * A step may fail merely because an early iterate is poor. Stepping sequentially in float64 tells
 * whether the problem itself is at fault, and if so throws a StepError that says where.
 */
export class Diagnosis {
  private readonly plan: RunPlan;
  private readonly yielder: Yielder;
  private result: Promise<void> | undefined;

  constructor(plan: RunPlan, yielder: Yielder) {
    this.plan = plan;
    this.yielder = yielder;
  }

  /** Steps the whole run, the first time that it is called. */
  check(): Promise<void> {
    this.result ??= stepUntilFault(this.plan, this.yielder);
    return this.result;
  }

  /** Looks at a finished run's edges for the faults that fail no step. Returns the reaction's rates there. */
  async inspect(edges: States): Promise<ReactionRates> {
    const { space, windows } = this.plan;
    if (space.hasFixedJacobian) return initialRates(this.plan);
    const rates = { decay: 0, growth: 0 };
    let hasDefect = false;
    for (let n = 0; n <= windows.count; n++) {
      const time = windows.time(windows.edge(n));
      const { decay = 0, growth = 0 } = space.spectrumAt?.(edges.state(n), time) ?? {};
      rates.decay = Math.max(rates.decay, decay);
      rates.growth = Math.max(rates.growth, growth);
      hasDefect ||= isIllPosed(space, edges.state(n), time);
    }
    if (hasDefect || (!space.isLinear && rates.growth * windows.timeStep > SUSPECT_GROWTH))
      await this.check();
    return rates;
  }
}

/** Whether a coefficient has the wrong sign there. Such a step may well have a root, but it means nothing. */
export function isIllPosed(space: Discretisation, state: Float64Array, time: number): boolean {
  return !space.hasFixedJacobian && space.defectAt?.(state, time)?.kind === "ill-posed";
}

export function initialRates({ space, history }: RunPlan): ReactionRates {
  return space.spectrumAt?.(levelOf(history, 0, space.size), 0) ?? { decay: 0, growth: 0 };
}

/** For a step that fails from a state within rounding of one from which sequential stepping passes it. */
export function barelyPassable(window: number | null): BackendError {
  const place = window === null ? "of the sequential reference" : `in window ${window + 1}`;
  return new BackendError(`A step ${place} is at the very limit of Newton's method; raise grid.steps`);
}

async function stepUntilFault(plan: RunPlan, yielder: Yielder): Promise<void> {
  const { space, windows } = plan;
  const starter = new Starter(plan);
  const stepper = new BdfStepper(space, windows.order, windows.timeStep);
  const levels = plan.history.slice();
  for (let n = 0; n < windows.count; n++) {
    const edge = levels.slice();
    const failure = starter.start(n, levels, null);
    if (failure) blameData(plan, failure.step, n, () => !starter.start(n, edge, null));
    if (failure) throw explain(plan, failure.fault, failure.step, n, levelOf(levels, 0, space.size));
    stepper.load(levels);
    for (let step = windows.edge(n) + windows.startingSteps(n) + 1; step <= windows.edge(n + 1); step++) {
      const time = windows.time(step);
      const fault = stepper.step(time);
      if (fault) blameData(plan, step, n, () => !stepper.step(time));
      if (fault) {
        const ahead = stepper.extrapolate(LOOK_AHEAD_STEPS);
        throw explain(plan, fault, step, n, isIllPosed(space, ahead, time) ? ahead : stepper.state);
      }
      if (isIllPosed(space, stepper.state, time)) throw explain(plan, null, step, n, stepper.state);
      if (yielder.due()) await yielder.pause();
    }
    stepper.store(levels);
  }
}

/** Throws if a step failed for want of data. */
function blameData({ windows, missingData }: RunPlan, step: number, n: number, retry: () => boolean): void {
  const time = windows.time(step);
  const message = missingData?.(retry, ` at t = ${brief(time)}, in window ${n + 1} of ${windows.count}`);
  if (message) throw new StepError(message, "non-finite", time, n + 1);
}

function explain(
  { space, windows }: RunPlan,
  fault: Fault | null,
  step: number,
  n: number,
  state: Float64Array,
): StepError {
  const time = windows.time(step);
  const place = `t = ${brief(time)}, in window ${n + 1} of ${windows.count}`;
  const defect = space.defectAt?.(state, time);
  const isRunaway = windows.timeStep * (space.spectrumAt?.(state, time).peakGrowth ?? 0) > RUNAWAY_GROWTH;

  if (defect && (defect.kind === "ill-posed" || (fault === "non-finite" && !isRunaway)))
    return new StepError(
      `${defect.cause} in the step to ${place}. ${defect.remedy}.`,
      defect.kind,
      time,
      n + 1,
    );
  if ((fault === "newton" || fault === "strayed") && !isRunaway) {
    const advice =
      fault === "strayed"
        ? "It reached values at which a formula has none: guard that formula, as in sqrt(max(u, 0))"
        : "Raise grid.steps or, if the reaction jumps, smooth it, as in tanh(100*u) for sign(u)";
    return new StepError(`Newton's method failed at ${place}. ${advice}.`, "newton", time, n + 1);
  }
  const remedy = "End the run before that time or, if the solution should stay bounded, raise grid.steps";
  const message = `Blow-up at ${place}: |u| has reached ${maxNorm(state).toPrecision(3)} and its growth outruns the step. ${remedy}.`;
  return new StepError(message, "blow-up", time, n + 1);
}
