import { lagrangeWeights } from "../numerics/lagrange.ts";
import { startingTableau } from "../numerics/tableaux.ts";
import { addMultiple } from "../numerics/vectors.ts";
import { extrapolatedStep } from "../stepping/extrapolated-step.ts";
import type { Fault } from "../stepping/newton.ts";
import type { Recorded } from "../stepping/recording.ts";
import { type OneStep, rungeKutta } from "../stepping/runge-kutta.ts";
import type { Work } from "../work.ts";
import type { RunPlan } from "./plan.ts";
import { levelOf } from "./states.ts";

/** Turns the states at a window's edge into the history of its first BDF step. */
export class Starter {
  private readonly plan: RunPlan;
  private latest: { timeStep: number; step: OneStep } | undefined;

  constructor(plan: RunPlan) {
    this.plan = plan;
  }

  /** Takes the window's starting steps in `levels`, or gives them its spacing. After a fault, level 0 is the last good state. */
  *startInParts(
    window: number,
    levels: Float64Array,
    recorded: Recorded[] = [],
  ): Work<{ fault: Fault; step: number } | null> {
    const { space, windows } = this.plan;
    const timeStep = windows.stepOf(window);
    respace(this.plan, window, levels);
    for (let taken = 1; taken <= windows.startingSteps(window); taken++) {
      if (this.latest?.timeStep !== timeStep)
        this.latest = { timeStep, step: startingMethod(this.plan, timeStep) };
      const step = windows.edge(window) + taken;
      const newest = levels.subarray(0, space.size);
      levels.copyWithin(space.size, 0, taken * space.size);
      const fault = yield* this.latest.step(
        newest,
        windows.timeIn(window, step - 1),
        windows.timeIn(window, step),
        newest,
      );
      if (fault) return { fault, step };
      for (const { recording, values } of recorded) recording.record(values, step, newest);
    }
    return null;
  }
}

/** Where window n keeps the history but changes the step, interpolates the levels of its edge to the new spacing. */
export function respace({ space: { size }, windows }: RunPlan, n: number, levels: Float64Array): void {
  if (windows.isSeamless(n) || windows.startingSteps(n) > 0) return;
  const ratio = windows.stepOf(n) / windows.stepOf(n - 1);
  const places = Array.from({ length: windows.order }, (_, level) => level);
  // The weights multiply differences from the newest state, so that their rounding cannot move a steady one.
  const offsets = levels.slice(0, windows.order * size);
  for (const level of places) addMultiple(levelOf(offsets, level, size), -1, levels);
  for (const level of places.slice(1)) {
    const state = levelOf(levels, level, size).fill(0);
    for (const [old, weight] of lagrangeWeights(places, ratio * level).entries())
      addMultiple(state, weight, levelOf(offsets, old, size));
    addMultiple(state, 1, levels);
  }
}

/** A fixed number of steps may be one order lower than the rest. */
function startingMethod({ space, method, windows: { order } }: RunPlan, timeStep: number): OneStep {
  return method.start === "extrapolated"
    ? extrapolatedStep(space, order - 1, timeStep)
    : rungeKutta(space, startingTableau(order), timeStep);
}
