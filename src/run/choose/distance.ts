import type { Point } from "../../problem/plane.ts";
import { resample } from "../estimate/compare.ts";
import type { Result } from "../result.ts";
import type { Trial } from "./trial.ts";

/** A cubic would swing wildly at a jump, and a user who reads between nodes joins them by lines too. */
const LINEAR = 2;
/** A range below this share of a species' size is rounding. */
const LEAST_RANGE = 1e-9;

/**
 * How far two trials are apart, in the terms of `grid.tolerance`: as a share of each species' range, at the probes
 * and in the root mean square of the profiles, at the output times and at the end.
 */
export function distance(
  { result: fine, ranges }: Trial,
  { result: coarse }: Trial,
  probes: Point[] = [],
): number {
  const [fineAxes, coarseAxes] = [fine, coarse].map(axesOf);
  const [fineProfiles, coarseProfiles] = [fine, coarse].map(profilesOf);
  const weights = cellShares(fineAxes);
  let worst = 0;
  for (const [k, profile] of fineProfiles.entries()) {
    for (const [species, [name, values]] of Object.entries(profile).entries()) {
      const others = coarseProfiles[k][name];
      const size = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const range = Math.max(ranges[species], LEAST_RANGE * size, Number.MIN_VALUE);
      const spread = (from: number[], to: Float64Array, weightOf: (i: number) => number): number =>
        Math.sqrt(to.reduce((sum, value, i) => sum + weightOf(i) * ((value - from[i]) / range) ** 2, 0));
      const atProbes = probes.map((point) => {
        const place = [point].flat().map((coordinate) => [coordinate]);
        return (
          Math.abs(
            resample(values, fineAxes, place, LINEAR)[0] - resample(others, coarseAxes, place, LINEAR)[0],
          ) / range
        );
      });
      worst = Math.max(
        worst,
        spread(values, resample(others, coarseAxes, fineAxes, LINEAR), (i) => weights[i]),
        // A thin layer has many nodes and little length, so the nodes are counted alike as well.
        spread(others, resample(values, fineAxes, coarseAxes, LINEAR), () => 1 / others.length),
        ...atProbes,
      );
    }
  }
  return worst;
}

export function axesOf({ x, y }: Result): number[][] {
  return y ? [x, y] : [x];
}

/** The initial state is left out: it is the formula's own value at every node. */
export function profilesOf({ snapshots = [], species }: Result): Record<string, number[]>[] {
  return [...snapshots.filter(({ t }) => t > 0).map((snapshot) => snapshot.species), species];
}

/** Each node's share of the domain. */
function cellShares(axes: number[][]): number[] {
  const along = (x: number[]): number[] =>
    x.map((at, i) => ((x[i + 1] ?? at) - (x[i - 1] ?? at)) / 2 / (x[x.length - 1] - x[0]));
  const [across, up = [1]] = axes.map(along);
  return up.flatMap((share) => across.map((other) => share * other));
}
