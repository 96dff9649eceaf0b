import { addMultiple, combine } from "../numerics/vectors.ts";
import { speciesNorms } from "../space/norms.ts";
import type { Recorded } from "../stepping/recording.ts";
import type { Yielder } from "../yielder.ts";
import type { RunPlan } from "./plan.ts";
import { Starter } from "./starter.ts";
import { States } from "./states.ts";
import type { FineSweeper, Sweep, SweepOutcome } from "./sweeper.ts";

/** A two-float sweep, kept so that later ones need step only what has changed. */
interface Anchor {
  before: States;
  after: States;
  /** Copies of `traces`. */
  traces: Float64Array[];
}

/** What a sweep keeps of the steps inside its windows: the picture, or a recording. */
interface Trace {
  values: Float64Array;
  /** A view of the part of such values that belongs to the windows from `first` up to `end`. */
  part(values: Float64Array, first: number, end: number): Float64Array;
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
  readonly recorded: Recorded[];
  private readonly traces: Trace[] = [];
  private readonly plan: RunPlan;
  private readonly yielder: Yielder;
  private readonly starter: Starter;
  private anchor: Anchor | null = null;

  constructor(plan: RunPlan, yielder: Yielder) {
    this.plan = plan;
    this.yielder = yielder;
    this.starter = new Starter(plan);
    this.results = this.createStates();
    const { layout, windows, history, recordings = [] } = plan;
    this.frames = layout && new Float64Array(layout.rows * layout.columns);
    if (layout && this.frames)
      this.traces.push({ values: this.frames, part: (...range) => layout.rowsOf(...range) });
    this.recorded = recordings.map((recording) => {
      const values = new Float64Array(recording.steps.length * recording.entries.length);
      recording.record(values, 0, history);
      this.traces.push({
        values,
        part: (own, first, end) => recording.rowsOf(own, windows.edge(first), windows.edge(end)),
      });
      return { recording, values };
    });
  }

  async run(sweeper: FineSweeper, edges: States, request: SweepRequest): Promise<SweepOutcome> {
    const { results, frames, recorded, traces, yielder } = this;
    const { layout, windows } = this.plan;
    const { first, end, arithmetic, isAnchor, onProgress } = request;
    const unstarted: number[] = [];
    for (let n = first; n < end; n++) {
      results.at(n).set(edges.at(n));
      if (this.starter.start(n, results.at(n), frames, recorded)) unstarted.push(n);
      if (yielder.due()) await yielder.pause();
    }

    const levels = results.range(first, end);
    if (isAnchor)
      this.anchor ??= {
        before: this.createStates(),
        after: this.createStates(),
        traces: traces.map(({ values }) => values.slice()),
      };
    const { anchor } = this;
    if (anchor && isAnchor) anchor.before.range(first, end).set(levels);
    if (anchor && arithmetic === "difference") this.addAnchor(-1, anchor.before, anchor.traces, request);
    const outcome = await sweeper.sweep({
      first,
      end,
      levels,
      arithmetic,
      frames,
      recorded,
      yielder,
      onProgress,
    });
    if (anchor && arithmetic === "difference") this.addAnchor(1, anchor.after, anchor.traces, request);
    if (anchor && isAnchor) {
      anchor.after.range(first, end).set(levels);
      for (const [k, { values, part }] of traces.entries())
        part(anchor.traces[k], first, end).set(part(values, first, end));
    }

    const failed = [...new Set([...unstarted, ...outcome.failed])].sort((a, b) => a - b);
    if (layout && frames)
      for (const n of failed) layout.rowsOf(frames, n, n + 1).fill(Number.NaN, layout.columns);
    for (const { recording, values } of recorded)
      for (const n of failed) recording.rowsOf(values, windows.edge(n), windows.edge(n + 1)).fill(Number.NaN);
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
    traces: Float64Array[],
    { first, end }: SweepRequest,
  ): void {
    addMultiple(this.results.range(first, end), sign, states.range(first, end));
    for (const [k, { values, part }] of this.traces.entries())
      addMultiple(part(values, first, end), sign, part(traces[k], first, end));
  }

  private createStates(): States {
    const { space, windows } = this.plan;
    return new States(windows.count, windows.order, space.size);
  }
}
