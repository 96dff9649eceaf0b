/** How far apart two runs of one problem are, which may differ in their meshes and their steps. */
import { lagrangeWeights } from "../../numerics/lagrange.ts";
import type { Point } from "../../problem/plane.ts";
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import type { Probes, Snapshot } from "../result.ts";

/** A cubic's error is of fourth order, so it does not disturb a difference of the second. */
const STENCIL = 4;
/** Two runs' times of one step may differ by this share. */
const ROUNDING = 1e-12;

/** What a run reports. */
export interface Solution {
  space: MeshedProblem;
  /** At the output times, and last at the end time. */
  profiles: Snapshot[];
  probes?: Probes;
}

/** The difference in one profile or one probe of one species. */
export interface Difference {
  species: number;
  /** Its largest magnitude, with where and when it has that. */
  largest: number;
  place: Point;
  t: number;
  /** Its L2 norm; null for a probe. */
  norm: number | null;
}

/**
 * For each species in turn, the difference in each profile and then in each probe. It is taken at the nodes and
 * the probes' times after 0 of `run`, so `other` should be the finer. Both must have the same output times and places.
 */
export function compareRuns(run: Solution, other: Solution): Difference[] {
  const { space, probes = { t: [], points: [] } } = run;
  const { x, y } = space;
  const [axes, otherAxes] = [space, other.space].map((each) => (each.y ? [each.x, each.y] : [each.x]));
  const otherProbes = other.probes ?? probes;
  const times = probes.t.filter((t) => t <= otherProbes.t[otherProbes.t.length - 1] * (1 + ROUNDING));
  return space.species.flatMap((name, species) => [
    ...run.profiles.map(({ t, species: values }, k): Difference => {
      const gaps = resample(other.profiles[k].species[name], otherAxes, axes).map(
        (value, i) => values[name][i] - value,
      );
      const { largest, at } = peakOf(gaps);
      const place: Point = y ? [x[at % x.length], y[Math.floor(at / x.length)]] : x[at];
      return { species, largest, place, t, norm: normOfListed(space, gaps) };
    }),
    ...probes.points.map(({ species: values, ...point }, k): Difference => {
      const series = resample(otherProbes.points[k].species[name], [otherProbes.t], [times]);
      const { largest, at } = peakOf(series.map((value, i) => (times[i] > 0 ? values[name][i] - value : 0)));
      return {
        species,
        largest,
        place: point.y === undefined ? point.x : [point.x, point.y],
        t: times[at],
        norm: null,
      };
    }),
  ]);
}

function peakOf(values: Float64Array): { largest: number; at: number } {
  let at = 0;
  for (let i = 1; i < values.length; i++) if (Math.abs(values[i]) > Math.abs(values[at])) at = i;
  return { largest: Math.abs(values[at]), at };
}

/** A periodic direction lists its first node twice, and a state holds it once. */
function normOfListed(space: MeshedProblem, listed: Float64Array): number {
  const block = new Float64Array(space.size / space.species.length);
  const entries = space.listed(block.map((_, entry) => entry));
  for (const [node, entry] of entries.entries()) block[entry] = listed[node];
  return space.speciesNorm(block);
}

/** Values with the first axis running fastest, from the nodes of one grid to those of another, by cubics. */
function resample(values: number[], from: ArrayLike<number>[], to: ArrayLike<number>[]): Float64Array {
  let result = Float64Array.from(values);
  // Each pass takes the fastest direction and makes it the slowest, so that all end where they began.
  for (const [axis, nodes] of from.entries()) {
    const lines = result.length / nodes.length;
    const next = new Float64Array(lines * to[axis].length);
    const length = Math.min(STENCIL, nodes.length);
    for (let target = 0, first = 0; target < to[axis].length; target++) {
      const place = to[axis][target];
      while (first + length < nodes.length && nodes[first + STENCIL / 2] < place) first++;
      const near: number[] = [];
      for (let k = 0; k < length; k++) near.push(nodes[first + k]);
      const weights = lagrangeWeights(near, place);
      for (let line = 0; line < lines; line++) {
        for (let k = 0; k < length; k++)
          next[target * lines + line] += weights[k] * result[line * nodes.length + first + k];
      }
    }
    result = next;
  }
  return result;
}
