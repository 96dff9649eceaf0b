import { BackendError } from "../errors.ts";
import { leaveOutOr } from "../problem/leave-out.ts";
import { BdfStepper, isIllPosed } from "../stepping/bdf-stepper.ts";
import { finish, type Work } from "../work.ts";
import type { Yielder } from "../yielder.ts";
import type { Backends } from "./backends.ts";
import type { Clock } from "./clock.ts";
import { explain, type StepFailure } from "./explanation.ts";
import type { RunPlan } from "./plan.ts";
import { Starter } from "./starter.ts";
import { levelOf } from "./states.ts";

/** The reaction's fastest rates over some states, each times the length of time that matters for it. */
export interface ReactionRates {
  decayPerWindow: number;
  growthPerStep: number;
}

type StateAtEdge = (edge: number) => Float64Array | Promise<Float64Array>;

/** Growth of this much in one step may have leapt across a blow-up, which leaves no failed step behind. */
const SUSPECT_GROWTH = 0.25;
/** A capacity that falls towards zero stops Newton's method a few steps before it gets there. */
const LOOK_AHEAD_STEPS = 4;

/**
 * A step may fail merely because an early iterate is poor. Stepping sequentially in float64 tells
 * whether the problem itself is at fault, and if so throws a StepError that says where.
 */
export class Diagnosis {
  private readonly plan: RunPlan;
  private readonly backends: Backends;
  private readonly clock: Clock;
  private result: Promise<void> | undefined;

  constructor(plan: RunPlan, backends: Backends, clock: Clock) {
    this.plan = plan;
    this.backends = backends;
    this.clock = clock;
  }

  /** Steps the whole run, the first time that it is called. */
  check(): Promise<void> {
    const { plan, backends, clock } = this;
    this.result ??= clock.time("diagnosis", async () => {
      const failure = await findFailure(plan, backends, clock.yielder);
      if (failure) throw await explain(plan, failure, clock.yielder);
    });
    return this.result;
  }

  /** Looks at a finished run's edges for the faults that fail no step. Returns the reaction's rates there. */
  inspect(stateAt: StateAtEdge): Promise<ReactionRates> {
    return this.clock.time("diagnosis", () => this.inspectEdges(stateAt));
  }

  private async inspectEdges(stateAt: StateAtEdge): Promise<ReactionRates> {
    const { space, windows } = this.plan;
    const { yielder } = this.clock;
    if (space.hasFixedJacobian) return yielder.perform(initialRates(this.plan));
    const rates = { decayPerWindow: 0, growthPerStep: 0 };
    let hasDefect = false;
    for (let edge = 0; edge <= windows.count; edge++) {
      const state = await stateAt(edge);
      const n = Math.min(edge, windows.count - 1);
      const time = windows.timeIn(n, windows.edge(edge));
      const { decayPerWindow, growthPerStep } = await yielder.perform(
        ratesAt(this.plan, state, time, windows.stepOf(n)),
      );
      rates.decayPerWindow = Math.max(rates.decayPerWindow, decayPerWindow);
      rates.growthPerStep = Math.max(rates.growthPerStep, growthPerStep);
      hasDefect ||= isIllPosed(space, state, time);
      if (yielder.due()) await yielder.pause();
    }
    if (hasDefect || (!space.isLinear && rates.growthPerStep > SUSPECT_GROWTH)) await this.check();
    return rates;
  }
}

export function initialRates(plan: RunPlan): Work<ReactionRates> {
  const { space, windows, history } = plan;
  const timeStep = space.hasFixedJacobian ? windows.longestStep : windows.stepOf(0);
  return ratesAt(plan, levelOf(history, 0, space.size), 0, timeStep);
}

function* ratesAt(
  { space, windows }: RunPlan,
  state: Float64Array,
  time: number,
  timeStep: number,
): Work<ReactionRates> {
  const bounds = space.spectrumInParts
    ? yield* space.spectrumInParts(state, time)
    : space.spectrumAt?.(state, time);
  const { decay = 0, growth = 0 } = bounds ?? {};
  return { decayPerWindow: decay * (windows.stepsPerWindow * timeStep), growthPerStep: growth * timeStep };
}

/** For a step that fails from a state within rounding of one from which sequential stepping passes it. */
export function limitOfNewtonError(window: number | null): BackendError {
  const place = window === null ? "of the sequential reference" : `in window ${window + 1}`;
  const remedy = leaveOutOr({}, ["steps"], "raise grid.steps");
  return new BackendError(`A step ${place} is at the very limit of Newton's method. ${remedy}`);
}

/** The first failure of sequential stepping in float64; null if it reaches the end. */
async function findFailure(plan: RunPlan, backends: Backends, yielder: Yielder): Promise<StepFailure | null> {
  const { space, windows } = plan;
  const starter = new Starter(plan);
  const levels = plan.history.slice();
  for (let window = 0; window < windows.count; window++) {
    const edge = levels.slice();
    const unstarted = await yielder.perform(starter.startInParts(window, levels));
    if (unstarted) {
      const state = levelOf(levels, 0, space.size);
      return { ...unstarted, window, state, retry: () => !finish(starter.startInParts(window, edge)) };
    }
    // A kernel finds the window at fault many times sooner, but cannot say which step fails, or why.
    const history = levels.slice();
    const { failed } = await backends
      .host()
      .sweep({ first: window, end: window + 1, levels, arithmetic: "double", yielder });
    if (failed.length === 0) continue;
    const stepper = new BdfStepper(space, windows.order, windows.stepOf(window));
    stepper.load(history);
    const first = windows.edge(window) + windows.startingSteps(window) + 1;
    for (let step = first; step <= windows.edge(window + 1); step++) {
      const time = windows.timeIn(window, step);
      const fault = await yielder.perform(stepper.stepInParts(time));
      if (fault || isIllPosed(space, stepper.state, time)) {
        const ahead = stepper.extrapolate(LOOK_AHEAD_STEPS);
        const state = fault && isIllPosed(space, ahead, time) ? ahead : stepper.state.slice();
        return { fault, step, window, state, retry: () => !stepper.step(time) };
      }
      if (yielder.due()) await yielder.pause();
    }
    stepper.store(levels);
  }
  return null;
}
