import { subtractMultiple } from "../numerics/newton.ts";
import { distance } from "../numerics/system.ts";
import type { Arithmetic } from "../run.ts";
import type { Yielder } from "../yielder.ts";
import { Starter } from "./starter.ts";
import { States } from "./states.ts";
import type { FineSweeper, Plan, SweepOutcome } from "./sweeper.ts";

/** A two-float sweep, kept so that later ones need step only what has changed. */
interface Anchor {
  before: States;
  after: States;
  frames: Float64Array | null;
}

/** The paper's F, for all windows at once: starting steps on the host, then BDF steps on a backend. */
export class FinePropagator {
  /** F_i(U[n]), after `propagate`. */
  readonly results: States;
  readonly frames: Float64Array | null;
  private readonly plan: Plan;
  private readonly yielder: Yielder;
  private readonly starter: Starter;
  private anchor: Anchor | null = null;

  constructor(plan: Plan, yielder: Yielder) {
    this.plan = plan;
    this.yielder = yielder;
    this.starter = new Starter(plan);
    this.results = this.createStates();
    this.frames = plan.layout && new Float64Array(plan.layout.rows * plan.layout.columns);
  }

  /** Steps every window from `first` on. */
  async propagate(
    sweeper: FineSweeper,
    edges: States,
    first: number,
    arithmetic: Arithmetic,
    onProgress: (fraction: number) => void,
  ): Promise<SweepOutcome> {
    const { results, frames, yielder } = this;
    const { model, windows, layout } = this.plan;
    const end = windows.count;
    const unstarted: number[] = [];
    for (let n = first; n < end; n++) {
      const levels = results.range(n, n + 1);
      levels.set(edges.range(n, n + 1));
      if (this.starter.start(n, levels, frames)) unstarted.push(n);
      if (yielder.due()) await yielder.pause();
    }

    const levels = results.range(first, end);
    const isAnchor = arithmetic === "double" && sweeper.engine.precision === "adaptive" && model.terms.linear;
    if (isAnchor) this.anchor ??= { before: this.createStates(), after: this.createStates(), frames: null };
    const { anchor } = this;
    if (anchor && isAnchor) anchor.before.range(first, end).set(levels);
    if (anchor && arithmetic === "difference") this.addAnchor(-1, anchor.before, anchor.frames, first);
    const outcome = await sweeper.sweep({ first, end, levels, arithmetic, frames, yielder, onProgress });
    if (anchor && arithmetic === "difference") this.addAnchor(1, anchor.after, anchor.frames, first);
    if (anchor && isAnchor) {
      anchor.after.range(first, end).set(levels);
      anchor.frames = frames?.slice() ?? null;
    }

    const failed = [...new Set([...unstarted, ...outcome.failed])].sort((a, b) => a - b);
    for (const n of failed) {
      if (layout)
        frames?.fill(
          Number.NaN,
          (layout.firstRow(n) + 1) * layout.columns,
          layout.firstRow(n + 1) * layout.columns,
        );
    }
    return { ...outcome, failed };
  }

  /** How far the edges from `first` on have moved since the anchor. */
  drift(edges: States, first: number): number {
    const { model, windows } = this.plan;
    if (!this.anchor) return Number.POSITIVE_INFINITY;
    const scratch = new Float64Array(model.system.nodes);
    let largest = 0;
    for (let n = first; n < windows.count; n++) {
      // Starting steps push the edge's own state back to the oldest level.
      const shift = windows.startingSteps(n);
      for (let level = 0; level + shift < windows.order; level++) {
        const then = this.anchor.before.at(n, level + shift);
        largest = Math.max(largest, distance(model.system, edges.at(n, level), then, scratch));
      }
    }
    return largest;
  }

  private addAnchor(sign: 1 | -1, states: States, frames: Float64Array | null, first: number): void {
    const { windows, layout } = this.plan;
    subtractMultiple(this.results.range(first, windows.count), -sign, states.range(first, windows.count));
    if (!layout || !frames || !this.frames) return;
    const from = layout.firstRow(first) * layout.columns;
    subtractMultiple(this.frames.subarray(from), -sign, frames.subarray(from));
  }

  private createStates(): States {
    const { model, windows } = this.plan;
    return new States(windows.count, windows.order, model.system.nodes);
  }
}
