import { windowCount } from "../problem/limits.ts";
import type { Job } from "../stepping/propagator.ts";
import type { Method } from "./plan.ts";

/** The fine steps, cut into windows. Window n runs from edge n to edge n + 1. */
export class Windows {
  readonly count: number;
  /** The paper's J. Only the last window may differ. */
  readonly stepsPerWindow: number;
  readonly order: number;
  /** How many states an edge stores: level i lies i steps before it. */
  readonly levels: number;
  readonly steps: number;
  /** The paper's tau. */
  readonly timeStep: number;
  /** The leading windows that begin from one state, and so need starting steps. */
  private readonly restarted: number;

  constructor(endTime: number, steps: number, { stepsPerWindow, order, update, start }: Method) {
    this.count = windowCount(steps, stepsPerWindow, order);
    this.stepsPerWindow = Math.min(stepsPerWindow, steps);
    this.order = order;
    this.levels = update === "mixed" ? 1 : order;
    this.steps = steps;
    this.timeStep = endTime / steps;
    const hasHistory = start === "constant" || start === "exact";
    this.restarted = update === "mixed" ? this.count : hasHistory ? 0 : 1;
  }

  /** Each window's BDF steps: those after its starting steps. */
  get jobs(): Job[] {
    return Array.from({ length: this.count }, (_, n) => ({
      from: this.edge(n) + this.startingSteps(n),
      to: this.edge(n + 1),
      timeStep: this.timeStep,
      origin: 0,
      parameterSet: 0,
    }));
  }

  /** The index of the fine step that ends at edge n. */
  edge(n: number): number {
    return n < this.count ? n * this.stepsPerWindow : this.steps;
  }

  /** The time after so many fine steps. */
  time(step: number): number {
    return step * this.timeStep;
  }

  length(n: number): number {
    return this.edge(n + 1) - this.edge(n);
  }

  /** How many steps of a one-step method open window n, ahead of its BDF steps. */
  startingSteps(n: number): number {
    return n < this.restarted ? this.order - 1 : 0;
  }
}
