import type { Fault } from "../numerics/newton.ts";
import { type OneStep, rungeKutta } from "../numerics/runge-kutta.ts";
import { startingTableau } from "../numerics/tableaux.ts";
import type { Plan } from "./sweeper.ts";

/** Turns the states at a window's edge into the history of its first BDF step. */
export class Starter {
  private readonly plan: Plan;
  private step: OneStep | undefined;

  constructor(plan: Plan) {
    this.plan = plan;
  }

  /** Takes the window's Runge-Kutta steps, if any, in `levels`. After a fault, level 0 is the last good state. */
  start(
    window: number,
    levels: Float64Array,
    frames: Float64Array | null,
  ): { fault: Fault; step: number } | null {
    const { model, windows, layout } = this.plan;
    const { system, timeStep } = model;
    if (frames) layout?.record(frames, window, 0, levels);
    for (let taken = 1; taken <= windows.startingSteps(window); taken++) {
      this.step ??= rungeKutta(system, startingTableau(windows.order), timeStep);
      const step = windows.edge(window) + taken;
      const newest = levels.subarray(0, system.nodes);
      levels.copyWithin(system.nodes, 0, taken * system.nodes);
      const fault = this.step(newest, (step - 1) * timeStep, step * timeStep, newest);
      if (fault) return { fault, step };
      if (frames) layout?.record(frames, window, taken, newest);
    }
    return null;
  }
}
