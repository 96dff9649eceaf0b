import { addMultiple, combine } from "../numerics/vectors.ts";
import { speciesNorms } from "../space/norms.ts";
import type { Yielder } from "../yielder.ts";
import type { RunPlan } from "./plan.ts";
import { Starter } from "./starter.ts";
import { States } from "./states.ts";
import type { FineSweeper, Sweep, SweepOutcome } from "./sweeper.ts";

/** A two-float sweep, kept so that later ones need step only what has changed. */
interface Anchor {
  before: States;
  after: States;
  frames: Float64Array | null;
}

/** The windows from `first` up to `end`, and how to step them. */
export interface SweepRequest extends Pick<Sweep, "first" | "end" | "arithmetic" | "onProgress"> {
  /** Whether sweeps of differences may follow this one. */
  isAnchor: boolean;
}

/** Steps windows from their edges: starting steps on the host, then BDF steps on a sweeper. */
export class WindowSteps {
  /** F(U[n]), after `run`. */
  readonly results: States;
  readonly frames: Float64Array | null;
  private readonly plan: RunPlan;
  private readonly yielder: Yielder;
  private readonly starter: Starter;
  private anchor: Anchor | null = null;

  constructor(plan: RunPlan, yielder: Yielder) {
    this.plan = plan;
    this.yielder = yielder;
    this.starter = new Starter(plan);
    this.results = this.createStates();
    this.frames = plan.layout && new Float64Array(plan.layout.rows * plan.layout.columns);
  }

  async run(sweeper: FineSweeper, edges: States, request: SweepRequest): Promise<SweepOutcome> {
    const { results, frames, yielder } = this;
    const { layout } = this.plan;
    const { first, end, arithmetic, isAnchor, onProgress } = request;
    const unstarted: number[] = [];
    for (let n = first; n < end; n++) {
      results.at(n).set(edges.at(n));
      if (this.starter.start(n, results.at(n), frames)) unstarted.push(n);
      if (yielder.due()) await yielder.pause();
    }

    const levels = results.range(first, end);
    if (isAnchor)
      this.anchor ??= {
        before: this.createStates(),
        after: this.createStates(),
        frames: frames?.slice() ?? null,
      };
    const { anchor } = this;
    if (anchor && isAnchor) anchor.before.range(first, end).set(levels);
    if (anchor && arithmetic === "difference") this.addAnchor(-1, anchor.before, anchor.frames, request);
    const outcome = await sweeper.sweep({ first, end, levels, arithmetic, frames, yielder, onProgress });
    if (anchor && arithmetic === "difference") this.addAnchor(1, anchor.after, anchor.frames, request);
    if (anchor && isAnchor) {
      anchor.after.range(first, end).set(levels);
      if (layout && frames && anchor.frames)
        layout.rowsOf(anchor.frames, first, end).set(layout.rowsOf(frames, first, end));
    }

    const failed = [...new Set([...unstarted, ...outcome.failed])].sort((a, b) => a - b);
    if (layout && frames)
      for (const n of failed) layout.rowsOf(frames, n, n + 1).fill(Number.NaN, layout.columns);
    return { ...outcome, failed };
  }

  /** How far each species has moved since the anchor, at the edges from `first` on. */
  drift(edges: States, first: number): number[] {
    const { space, windows } = this.plan;
    if (!this.anchor) return space.species.map(() => Number.POSITIVE_INFINITY);
    const move = new Float64Array(space.size);
    let largest = space.species.map(() => 0);
    for (let n = first; n < windows.count; n++) {
      // Starting steps push the edge's own state back to the oldest level.
      const shift = windows.startingSteps(n);
      for (let level = 0; level + shift < windows.order; level++) {
        combine(1, edges.state(n, level), -1, this.anchor.before.state(n, level + shift), move);
        largest = speciesNorms(space, move).map((size, s) => Math.max(size, largest[s]));
      }
    }
    return largest;
  }

  private addAnchor(
    sign: 1 | -1,
    states: States,
    frames: Float64Array | null,
    { first, end }: SweepRequest,
  ): void {
    const { layout } = this.plan;
    addMultiple(this.results.range(first, end), sign, states.range(first, end));
    if (layout && frames && this.frames)
      addMultiple(layout.rowsOf(this.frames, first, end), sign, layout.rowsOf(frames, first, end));
  }

  private createStates(): States {
    const { space, windows } = this.plan;
    return new States(windows.count, windows.order, space.size);
  }
}
