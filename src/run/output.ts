import { lagrangeWeights } from "../numerics/lagrange.ts";
import { addMultiple } from "../numerics/vectors.ts";
import type { Windows } from "../parareal/windows.ts";
import type { Point } from "../problem/plane.ts";
import type { Spec } from "../problem/spec.ts";
import type { MeshedProblem } from "../space/meshed-problem.ts";
import { speciesBlock } from "../space/norms.ts";
import { type Recorded, Recording } from "../stepping/recording.ts";
import type { Probes, Result, Snapshot } from "./result.ts";

/** A time this near a step, in steps, is that step's. */
const ON_STEP = 1e-9;

/** A value as a weighted sum of those at some places: steps for a time, and entries for a point. */
interface Stencil {
  places: number[];
  weights: number[];
}

/** What a spec's `output` asks the sweeps to record, and the snapshots and probes that come of it. */
export class Output {
  /** That of the snapshots, then that of the probes, where the spec has them. */
  readonly recordings: Recording[] = [];
  private readonly space: MeshedProblem;
  private readonly windows: Windows;
  private readonly times: number[];
  private readonly points: Point[];

  constructor(
    space: MeshedProblem,
    windows: Windows,
    { times = [], probes = [], every = 1 }: Spec["output"] = {},
  ) {
    this.space = space;
    this.windows = windows;
    this.times = times;
    this.points = probes;
    if (times.length > 0) {
      const steps = times.flatMap((time) => this.stencilInTime(time).places);
      this.recordings.push(new Recording(increasing(steps), multiples(1, space.size)));
    }
    if (probes.length > 0) {
      const entries = probes.flatMap((point) => this.stencilsInSpace(point).flatMap(({ places }) => places));
      this.recordings.push(
        new Recording(multiples(every, Math.floor(windows.steps / every) + 1), increasing(entries)),
      );
    }
  }

  /** `recorded` follows `recordings`. */
  results(recorded: Recorded[]): Pick<Result, "snapshots" | "probes"> {
    if (recorded.length === 0) return {};
    return {
      ...(this.times.length > 0 && { snapshots: this.snapshots(recorded[0]) }),
      ...(this.points.length > 0 && { probes: this.probes(recorded[recorded.length - 1]) }),
    };
  }

  private snapshots({ recording, values }: Recorded): Snapshot[] {
    const { space } = this;
    const state = new Float64Array(space.size);
    return this.times.map((t) => {
      const { places, weights } = this.stencilInTime(t);
      state.fill(0);
      for (const [k, step] of places.entries())
        addMultiple(state, weights[k], recording.rowsOf(values, step - 1, step));
      if (places.length > 1) space.imposeDirichlet(state, t);
      return { t, species: bySpecies(space, (species) => space.listed(speciesBlock(space, state, species))) };
    });
  }

  private probes({ recording: { steps, entries }, values }: Recorded): Probes {
    const columnOf = new Map(Array.from(entries, (entry, column) => [entry, column]));
    const points = this.points.map((point) => {
      const stencils = this.stencilsInSpace(point);
      const series = (species: number): number[] => {
        const { places, weights } = stencils[species];
        const columns = places.map((entry) => columnOf.get(entry) as number);
        return tabulate(steps.length, (row) => {
          let sum = 0;
          for (let k = 0; k < columns.length; k++)
            sum += weights[k] * values[row * entries.length + columns[k]];
          return sum;
        });
      };
      const place = Array.isArray(point) ? { x: point[0], y: point[1] } : { x: point };
      return { ...place, species: bySpecies(this.space, series) };
    });
    return { t: tabulate(steps.length, (row) => this.windows.time(steps[row])), points };
  }

  /** The polynomial that BDF itself fits: through the step that passes `time`, and the `order` steps before it. */
  private stencilInTime(time: number): Stencil {
    const { windows } = this;
    const { order } = windows;
    const { window, step: at } = windows.locate(time);
    if (Math.abs(at - Math.round(at)) < ON_STEP) return { places: [Math.round(at)], weights: [1] };
    // The steps must be equal, and on one side of any switch.
    const last = Math.max(Math.ceil(at), order + (windows.isSeamless(window) ? 0 : windows.edge(window)));
    const places = Array.from({ length: order + 1 }, (_, back) => last - back);
    return { places, weights: lagrangeWeights(places, at) };
  }

  /** For each species. Nodes of no weight are left out, so a probe on a node records one value a step. */
  private stencilsInSpace(point: Point): Stencil[] {
    const { size, species } = this.space;
    const { nodes, weights } = this.space.interpolationAt(point);
    return species.map((_, index) => ({
      places: nodes.filter((_, k) => weights[k] !== 0).map((node) => (index * size) / species.length + node),
      weights: weights.filter((weight) => weight !== 0),
    }));
  }
}

export function bySpecies(
  space: MeshedProblem,
  valuesOf: (species: number) => number[],
): Record<string, number[]> {
  return Object.fromEntries(space.species.map((name, species) => [name, valuesOf(species)]));
}

function increasing(values: number[]): Uint32Array {
  return Uint32Array.from(new Set(values)).sort();
}

function multiples(stride: number, count: number): Uint32Array {
  const values = new Uint32Array(count);
  for (let i = 0; i < count; i++) values[i] = i * stride;
  return values;
}

/** Several times as fast as `Array.from`, over a million steps. */
function tabulate(count: number, valueAt: (index: number) => number): number[] {
  const values = new Array<number>(count);
  for (let i = 0; i < count; i++) values[i] = valueAt(i);
  return values;
}
