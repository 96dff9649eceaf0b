/** How far apart two runs of one problem are, which may differ in their meshes and their steps. */
import { lagrangeWeights } from "../../numerics/lagrange.ts";
import { peakOf } from "../../numerics/vectors.ts";
import type { Point } from "../../problem/plane.ts";
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import type { Probes, Snapshot } from "../result.ts";

/** A cubic's error is of fourth order, so it does not disturb a difference of the second. */
const STENCIL = 4;
/** Two runs' times of one step may differ by this share. */
const ROUNDING = 1e-12;

type Values = Snapshot["species"];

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
  const { space } = run;
  const { x, y } = space;
  const { profiles, probes } = combineRuns(run, other, 1, -1);
  return space.species.flatMap((name, species) => [
    ...profiles.map(({ t, species: values }): Difference => {
      const at = peakOf(values[name]);
      const largest = Math.abs(values[name][at]);
      const place: Point = y ? [x[at % x.length], y[Math.floor(at / x.length)]] : x[at];
      return { species, largest, place, t, norm: normOfListed(space, values[name]) };
    }),
    ...(probes?.points ?? []).map(({ x, y, species: values }): Difference => {
      const at = peakOf(values[name]);
      const largest = Math.abs(values[name][at]);
      return { species, largest, place: y === undefined ? x : [x, y], t: probes?.t[at] ?? 0, norm: null };
    }),
  ]);
}

/** `weight` times `run` plus `otherWeight` times `other`, at the nodes and the probes' times of `run`. */
export function combineRuns(run: Solution, other: Solution, weight: number, otherWeight: number): Solution {
  const { space, probes } = run;
  const [axes, otherAxes] = [space, other.space].map(({ x, y }) => (y ? [x, y] : [x]));
  const combined = (values: Values, othersOf: (name: string) => ArrayLike<number>): Values =>
    Object.fromEntries(
      space.species.map((name) => {
        const others = othersOf(name);
        return [name, values[name].map((value, i) => weight * value + otherWeight * others[i])];
      }),
    );
  const profiles = run.profiles.map(({ t, species }, k) => ({
    t,
    species: combined(species, (name) => resample(other.profiles[k].species[name], otherAxes, axes)),
  }));
  if (!probes || !other.probes) return { space, profiles };

  const { t: otherTimes, points: otherPoints } = other.probes;
  const lastTime = otherTimes[otherTimes.length - 1] * (1 + ROUNDING);
  const points = probes.points.map((point, k) => ({
    ...point,
    species: combined(point.species, (name) =>
      // At t = 0, and past the other's last value, a probe is taken to agree with it.
      resample(otherPoints[k].species[name], [otherTimes], [probes.t]).map((value, i) =>
        i > 0 && probes.t[i] <= lastTime ? value : point.species[name][i],
      ),
    ),
  }));
  return { space, profiles, probes: { t: probes.t, points } };
}

/** A periodic direction lists its first node twice, and a state holds it once. */
function normOfListed(space: MeshedProblem, listed: number[]): number {
  const block = new Float64Array(space.size / space.species.length);
  const entries = space.listed(block.map((_, entry) => entry));
  for (const [node, entry] of entries.entries()) block[entry] = listed[node];
  return space.speciesNorm(block);
}

/** Values with the first axis running fastest, from the nodes of one grid to those of another, by polynomials through `stencil` nodes. */
export function resample(
  values: number[],
  from: ArrayLike<number>[],
  to: ArrayLike<number>[],
  stencil = STENCIL,
): Float64Array {
  let result = Float64Array.from(values);
  // Each pass takes the fastest direction and makes it the slowest, so that all end where they began.
  for (const [axis, nodes] of from.entries()) {
    const lines = result.length / nodes.length;
    const next = new Float64Array(lines * to[axis].length);
    const length = Math.min(stencil, nodes.length);
    for (let target = 0, first = 0; target < to[axis].length; target++) {
      const place = to[axis][target];
      while (first + length < nodes.length && nodes[first + stencil / 2] < place) first++;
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
