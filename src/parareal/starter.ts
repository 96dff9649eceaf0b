import { startingTableau } from "../numerics/tableaux.ts";
import { extrapolatedStep } from "../stepping/extrapolated-step.ts";
import type { Fault } from "../stepping/newton.ts";
import type { Recorded } from "../stepping/recording.ts";
import { type OneStep, rungeKutta } from "../stepping/runge-kutta.ts";
import type { RunPlan } from "./plan.ts";

/** Turns the states at a window's edge into the history of its first BDF step. */
export class Starter {
  private readonly plan: RunPlan;
  private step: OneStep | undefined;

  constructor(plan: RunPlan) {
    this.plan = plan;
  }

  /** Takes the window's starting steps, if any, in `levels`. After a fault, level 0 is the last good state. */
  start(
    window: number,
    levels: Float64Array,
    recorded: Recorded[] = [],
  ): { fault: Fault; step: number } | null {
    const { space, windows } = this.plan;
    for (let taken = 1; taken <= windows.startingSteps(window); taken++) {
      this.step ??= startingMethod(this.plan);
      const step = windows.edge(window) + taken;
      const newest = levels.subarray(0, space.size);
      levels.copyWithin(space.size, 0, taken * space.size);
      const fault = this.step(newest, windows.time(step - 1), windows.time(step), newest);
      if (fault) return { fault, step };
      for (const { recording, values } of recorded) recording.record(values, step, newest);
    }
    return null;
  }
}

/** A fixed number of steps may be one order lower than the rest. */
function startingMethod({ space, method, windows: { order, timeStep } }: RunPlan): OneStep {
  return method.start === "extrapolated"
    ? extrapolatedStep(space, order - 1, timeStep)
    : rungeKutta(space, startingTableau(order), timeStep);
}
