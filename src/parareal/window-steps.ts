import { addMultiple, combine } from "../numerics/vectors.ts";
import { speciesNorms } from "../space/norms.ts";
import type { Propagator, Sweep, SweepOutcome } from "../stepping/propagator.ts";
import type { Recorded, Recording } from "../stepping/recording.ts";
import type { Yielder } from "../yielder.ts";
import { Frames } from "./frames.ts";
import { outputsOf, type RunPlan } from "./plan.ts";
import { respace, Starter } from "./starter.ts";
import { levelOf, States } from "./states.ts";
import type { Edges } from "./store.ts";

/** A two-float sweep, kept so that later ones need step only what has changed. */
interface Anchor {
  before: States;
  after: States;
  /** Copies of the recorded values. */
  values: Float64Array[];
}

/** The windows from `first` up to `end`, and how to step them. */
export interface SweepRequest extends Pick<Sweep, "first" | "end" | "arithmetic" | "onProgress"> {
  /** Whether sweeps of differences may follow this one. */
  isAnchor: boolean;
}

type WindowRange = Pick<Sweep, "first" | "end">;

/** Steps windows from their edges: starting steps on the host, then BDF steps on a sweeper. */
export class WindowSteps {
  /** F(U[n]), after `run`. */
  readonly results: States;
  readonly frames: Frames | null;
  readonly outputs: Recorded[];
  /** The outputs and the picture. */
  private readonly recorded: Recorded[];
  private readonly plan: RunPlan;
  private readonly yielder: Yielder;
  private readonly starter: Starter;
  private anchor: Anchor | null = null;

  constructor(plan: RunPlan, yielder: Yielder) {
    this.plan = plan;
    this.yielder = yielder;
    this.starter = new Starter(plan);
    this.results = this.createStates();
    this.frames = plan.layout && new Frames(plan.layout);
    this.outputs = outputsOf(plan).map((recording) => recording.blank());
    this.recorded = this.frames ? [...this.outputs, this.frames] : this.outputs;
    for (const { recording, values } of this.outputs) recording.record(values, 0, plan.history);
  }

  async run(sweeper: Propagator, edges: Edges<Float64Array>, request: SweepRequest): Promise<SweepOutcome> {
    const { results, frames, recorded, yielder } = this;
    const { first, end, arithmetic, isAnchor } = request;
    const unstarted: number[] = [];
    for (let n = first; n < end; n++) {
      results.at(n).set(edges.at(n));
      frames?.begin(n, edges.at(n));
      if (await yielder.perform(this.starter.startInParts(n, results.at(n), recorded))) unstarted.push(n);
      if (yielder.due()) await yielder.pause();
    }

    const levels = results.range(first, end);
    if (isAnchor)
      this.anchor ??= {
        before: this.createStates(),
        after: this.createStates(),
        values: recorded.map(({ values }) => values.slice()),
      };
    const { anchor } = this;
    if (anchor && isAnchor) anchor.before.range(first, end).set(levels);
    if (anchor && arithmetic === "difference") this.addAnchor(-1, anchor.before, anchor.values, request);
    const outcome = await sweeper.sweep({ ...request, levels, recorded, yielder });
    if (anchor && arithmetic === "difference") this.addAnchor(1, anchor.after, anchor.values, request);
    if (anchor && isAnchor) {
      anchor.after.range(first, end).set(levels);
      for (const [k, { recording, values }] of recorded.entries())
        this.rows(recording, anchor.values[k], request).set(this.rows(recording, values, request));
    }

    const failed = [...new Set([...unstarted, ...outcome.failed])].sort((a, b) => a - b);
    for (const { recording, values } of recorded)
      for (const n of failed) this.rows(recording, values, { first: n, end: n + 1 }).fill(Number.NaN);
    return { ...outcome, failed };
  }

  /** How far each species has moved since the anchor, at the edges from `first` on. */
  drift(edges: Edges<Float64Array>, first: number): number[] {
    const { space, windows } = this.plan;
    if (!this.anchor) return space.species.map(() => Number.POSITIVE_INFINITY);
    const move = new Float64Array(space.size);
    const levels = new Float64Array(windows.levels * space.size);
    let largest = space.species.map(() => 0);
    for (let n = first; n < windows.count; n++) {
      levels.set(edges.at(n));
      respace(this.plan, n, levels);
      // Starting steps push the edge's state back to the oldest level.
      const shift = windows.startingSteps(n);
      for (let level = 0; level + shift < windows.order; level++) {
        combine(1, levelOf(levels, level, space.size), -1, this.anchor.before.state(n, level + shift), move);
        largest = speciesNorms(space, move).map((size, s) => Math.max(size, largest[s]));
      }
    }
    return largest;
  }

  private addAnchor(sign: 1 | -1, states: States, kept: Float64Array[], range: WindowRange): void {
    addMultiple(this.results.range(range.first, range.end), sign, states.range(range.first, range.end));
    for (const [k, { recording, values }] of this.recorded.entries())
      addMultiple(this.rows(recording, values, range), sign, this.rows(recording, kept[k], range));
  }

  private rows(recording: Recording, values: Float64Array, { first, end }: WindowRange): Float64Array {
    return recording.rowsOf(values, this.plan.windows.edge(first), this.plan.windows.edge(end));
  }

  private createStates(): States {
    const { space, windows } = this.plan;
    return new States(windows.count, windows.order, space.size);
  }
}
