import type { Picture } from "../../parareal/events.ts";
import { LIMITS } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Thinning } from "../../space/discretisation.ts";
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import { speciesBlock } from "../../space/norms.ts";
import { bySpecies } from "../output.ts";
import { MOST_FILM_VALUES } from "../plan.ts";
import type { Result, Snapshot, SolveOptions } from "../result.ts";

/** The snapshots, probes and picture of a run whose steps are not known in advance. */
export class StepRecord {
  private readonly space: MeshedProblem;
  private readonly output: NonNullable<Spec["output"]>;
  private readonly endTime: number;
  /** The output times that are still to come, the next one last. */
  private readonly pending: number[];
  private readonly snapshots = new Map<number, Snapshot["species"]>();
  private readonly stencils: { nodes: number[]; weights: number[] }[];
  /** The probes' times, and then each probe's values of each species. */
  private series: number[][];
  private every: number;
  private readonly film: Film | null;

  constructor(space: MeshedProblem, { problem, output = {} }: Spec, picture: SolveOptions["picture"]) {
    this.space = space;
    this.output = output;
    this.endTime = problem.endTime;
    this.pending = (output.times ?? []).toSorted((a, b) => b - a);
    this.stencils = (output.probes ?? []).map((point) => space.interpolationAt(point));
    this.series = Array.from({ length: 1 + this.stencils.length * space.species.length }, () => []);
    this.every = output.every ?? 1;
    this.film = picture ? new Film(space, problem.endTime, picture) : null;
  }

  /** Call with the initial state, and after each step. */
  see(step: number, time: number, state: Float64Array): void {
    const { space, pending } = this;
    const isEnd = time === this.endTime;
    let isOutput = isEnd;
    while (pending.length > 0 && (pending[pending.length - 1] <= time || isEnd)) {
      this.snapshots.set(
        pending.pop() as number,
        bySpecies(space, (species) => space.listed(speciesBlock(space, state, species))),
      );
      isOutput = true;
    }
    if (this.stencils.length > 0 && (step % this.every === 0 || isOutput)) this.probe(time, state);
    this.film?.see(time, state);
  }

  results(): Pick<Result, "snapshots" | "probes"> {
    const { space, series } = this;
    const { times = [], probes = [] } = this.output;
    const points = probes.map((point, k) => ({
      ...(Array.isArray(point) ? { x: point[0], y: point[1] } : { x: point }),
      species: bySpecies(space, (species) => series[1 + k * space.species.length + species]),
    }));
    return {
      ...(times.length > 0 && {
        snapshots: times.map((t) => ({ t, species: this.snapshots.get(t) as Snapshot["species"] })),
      }),
      ...(probes.length > 0 && { probes: { t: series[0], points } }),
    };
  }

  picture(): Picture | undefined {
    return this.film?.picture();
  }

  private probe(time: number, state: Float64Array): void {
    const length = state.length / this.space.species.length;
    let column = 0;
    this.series[column++].push(time);
    for (const { nodes, weights } of this.stencils) {
      for (let from = 0; from < state.length; from += length)
        this.series[column++].push(nodes.reduce((sum, node, k) => sum + weights[k] * state[from + node], 0));
    }
    if (column * this.series[0].length <= LIMITS.outputValues) return;
    // Past the limit every other value goes, but for those at the output times.
    const isKept = this.series[0].map((t, row) => row % 2 === 0 || t === time || this.snapshots.has(t));
    this.series = this.series.map((values) => values.filter((_, row) => isKept[row]));
    this.every *= 2;
  }
}

/** A picture's rows at even times, on the straight line between the steps around each. */
class Film {
  private readonly names: readonly string[];
  private readonly thinning: Thinning;
  private readonly times: Float64Array;
  private readonly rows: Float64Array[] = [];
  private last: { time: number; values: Float64Array } | null = null;

  constructor(
    space: MeshedProblem,
    endTime: number,
    { columns, rows }: NonNullable<SolveOptions["picture"]>,
  ) {
    this.names = space.species;
    this.thinning = space.thin(columns);
    const count = Math.max(1, Math.min(rows, Math.floor(MOST_FILM_VALUES / this.thinning.entries.length)));
    this.times = Float64Array.from({ length: count + 1 }, (_, row) => endTime * (row / count));
  }

  see(time: number, state: Float64Array): void {
    const { entries } = this.thinning;
    const values = new Float64Array(entries.length).map((_, column) => state[entries[column]]);
    const last = this.last ?? { time: -1, values };
    while (this.times[this.rows.length] <= time) {
      const share = (this.times[this.rows.length] - last.time) / (time - last.time);
      this.rows.push(
        values.map((value, column) => last.values[column] + share * (value - last.values[column])),
      );
    }
    this.last = { time, values };
  }

  picture(): Picture {
    const { names, rows, times } = this;
    const { x, y, entries } = this.thinning;
    const width = entries.length / names.length;
    const fields = names.map((_, species) => {
      const values = new Float64Array(rows.length * width);
      for (const [row, all] of rows.entries())
        values.set(all.subarray(species * width, (species + 1) * width), row * width);
      return { values, errors: null };
    });
    const species = Object.fromEntries(names.map((name, k) => [name, fields[k]]));
    return { x, ...(y && { y }), times, firstRows: Uint32Array.of(0, rows.length), ...fields[0], species };
  }
}
