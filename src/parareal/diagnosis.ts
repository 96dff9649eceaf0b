import { BackendError } from "../errors.ts";
import type { SpectrumBounds } from "../space/discretisation.ts";
import { BdfStepper, isIllPosed } from "../stepping/bdf-stepper.ts";
import type { Yielder } from "../yielder.ts";
import type { Backends } from "./backends.ts";
import { explain, type StepFailure } from "./explanation.ts";
import type { RunPlan } from "./plan.ts";
import { Starter } from "./starter.ts";
import { levelOf, type States } from "./states.ts";

/** The reaction's fastest rates over some states. */
export type ReactionRates = Pick<SpectrumBounds, "decay" | "growth">;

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
  private readonly yielder: Yielder;
  private result: Promise<void> | undefined;

  constructor(plan: RunPlan, backends: Backends, yielder: Yielder) {
    this.plan = plan;
    this.backends = backends;
    this.yielder = yielder;
  }

  /** Steps the whole run, the first time that it is called. */
  check(): Promise<void> {
    this.result ??= findFailure(this.plan, this.backends, this.yielder).then(async (failure) => {
      if (failure) throw await explain(this.plan, failure, this.yielder);
    });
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

export function initialRates({ space, history }: RunPlan): ReactionRates {
  return space.spectrumAt?.(levelOf(history, 0, space.size), 0) ?? { decay: 0, growth: 0 };
}

/** For a step that fails from a state within rounding of one from which sequential stepping passes it. */
export function barelyPassable(window: number | null): BackendError {
  const place = window === null ? "of the sequential reference" : `in window ${window + 1}`;
  return new BackendError(`A step ${place} is at the very limit of Newton's method; raise grid.steps`);
}

/** The first failure of sequential stepping in float64; null if it reaches the end. */
async function findFailure(plan: RunPlan, backends: Backends, yielder: Yielder): Promise<StepFailure | null> {
  const { space, windows } = plan;
  const starter = new Starter(plan);
  const stepper = new BdfStepper(space, windows.order, windows.timeStep);
  const levels = plan.history.slice();
  for (let window = 0; window < windows.count; window++) {
    const edge = levels.slice();
    const unstarted = starter.start(window, levels);
    if (unstarted) {
      const state = levelOf(levels, 0, space.size);
      return { ...unstarted, window, state, retry: () => !starter.start(window, edge) };
    }
    stepper.load(levels);
    if (space.isAlwaysWellPosed) {
      // Then only a failed step matters, and a kernel finds its window many times sooner.
      const sweep = { first: window, end: window + 1, levels, yielder };
      const { failed } = await backends.host().sweep({ ...sweep, arithmetic: "double" });
      if (failed.length === 0) continue;
    }
    const first = windows.edge(window) + windows.startingSteps(window) + 1;
    for (let step = first; step <= windows.edge(window + 1); step++) {
      const time = windows.time(step);
      const fault = stepper.step(time);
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
