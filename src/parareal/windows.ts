import { windowCount } from "../problem/limits.ts";
import type { Spec } from "../problem/spec.ts";

/** The fine steps, cut into windows. Window n runs from edge n to edge n + 1. */
export class Windows {
  readonly count: number;
  /** The paper's J. Only the last window may differ. */
  readonly stepsPerWindow: number;
  readonly order: number;
  /** How many states an edge stores: level i lies i steps before it. */
  readonly levels: number;
  private readonly steps: number;
  private readonly restarted: number;

  constructor({ grid: { steps }, parareal: { stepsPerWindow, order, update, start } }: Spec) {
    this.count = windowCount(steps, stepsPerWindow, order);
    this.stepsPerWindow = Math.min(stepsPerWindow, steps);
    this.order = order;
    this.levels = update === "mixed" ? 1 : order;
    this.steps = steps;
    this.restarted = update === "mixed" ? this.count : start === "runge-kutta" ? 1 : 0;
  }

  /** The index of the fine step that ends at edge n. */
  edge(n: number): number {
    return n < this.count ? n * this.stepsPerWindow : this.steps;
  }

  length(n: number): number {
    return this.edge(n + 1) - this.edge(n);
  }

  /** How many Runge-Kutta steps open window n, ahead of its BDF steps. */
  startingSteps(n: number): number {
    return n < this.restarted ? this.order - 1 : 0;
  }
}
