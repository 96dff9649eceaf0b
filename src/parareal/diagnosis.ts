import { BdfStepper, isIllPosed } from "../stepping/bdf-stepper.ts";
import type { Recorded } from "../stepping/recording.ts";
import { finish, type Work } from "../work.ts";
import type { Yielder } from "../yielder.ts";
import type { Backends } from "./backends.ts";
import type { Clock } from "./clock.ts";
import { explain } from "./explanation.ts";
import type { RunPlan } from "./plan.ts";
import { type Reference, stepSequentially } from "./sequential.ts";
import { Starter } from "./starter.ts";
import { levelOf } from "./states.ts";

/** The reaction's fastest rates over some states, each times the length of time that matters for it. */
export interface ReactionRates {
  decayPerWindow: number;
  growthPerStep: number;
}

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
  private stepped: Promise<Reference | null> | undefined;

  constructor(plan: RunPlan, backends: Backends, clock: Clock) {
    this.plan = plan;
    this.backends = backends;
    this.clock = clock;
  }

  /** Steps the whole run, the first time that it is called. The reference is this same run. */
  check(phase: "diagnosis" | "reference" = "diagnosis"): Promise<Reference | null> {
    const { plan, backends, clock } = this;
    const report = phase === "reference" ? clock.progress(phase) : undefined;
    this.stepped ??= clock.time(phase, () =>
      stepSequentially(plan, backends.host(), clock.yielder, report, [], (window, edge, recorded) =>
        stepOrExplain(plan, window, edge, recorded, clock.yielder),
      ),
    );
    return this.stepped;
  }

  /** Looks at a finished run's edges for the faults that fail no step. Returns the reaction's rates there. */
  async inspect(stateAt: (edge: number) => Float64Array | Promise<Float64Array>): Promise<ReactionRates> {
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

/** A kernel finds the window at fault many times sooner than the plain stepper, but cannot say which step fails, or why. */
async function stepOrExplain(
  plan: RunPlan,
  window: number,
  edge: Float64Array,
  recorded: Recorded[],
  yielder: Yielder,
): Promise<Float64Array> {
  const { space, windows } = plan;
  const starter = new Starter(plan);
  const levels = edge.slice();
  const unstarted = await yielder.perform(starter.startInParts(window, levels, recorded));
  if (unstarted) {
    const state = levelOf(levels, 0, space.size);
    const retry = (): boolean => !finish(starter.startInParts(window, edge));
    throw await explain(plan, { ...unstarted, window, state, retry }, yielder);
  }
  const stepper = new BdfStepper(space, windows.order, windows.stepOf(window));
  stepper.load(levels);
  for (let step = windows.jobs[window].from + 1; step <= windows.edge(window + 1); step++) {
    const time = windows.timeIn(window, step);
    const fault = await yielder.perform(stepper.stepInParts(time));
    if (fault || isIllPosed(space, stepper.state, time)) {
      const ahead = stepper.extrapolate(LOOK_AHEAD_STEPS);
      const state = fault && isIllPosed(space, ahead, time) ? ahead : stepper.state.slice();
      throw await explain(plan, { fault, step, window, state, retry: () => !stepper.step(time) }, yielder);
    }
    for (const { recording, values } of recorded) recording.record(values, step, stepper.state);
    if (yielder.due()) await yielder.pause();
  }
  stepper.store(levels);
  return levels;
}
