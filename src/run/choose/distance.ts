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
export function distance(finer: Trial, coarser: Trial, probes: Point[] = []): number {
  const [fineAxes, coarseAxes] = [finer, coarser].map(({ result }) => axesOf(result));
  const [fineProfiles, coarseProfiles] = [finer, coarser].map(({ result }) => profilesOf(result));
  const moved = (values: number[], from: number[][], to: number[][]): ArrayLike<number> =>
    finer.mesh === coarser.mesh && to[0].length > 1 ? values : resample(values, from, to, LINEAR);
  const shares = cellShares(fineAxes);
  let worst = 0;
  for (const [k, profile] of fineProfiles.entries()) {
    for (const [species, [name, fine]] of Object.entries(profile).entries()) {
      const coarse = coarseProfiles[k][name];
      const size = fine.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const range = Math.max(finer.ranges[species], LEAST_RANGE * size, Number.MIN_VALUE);
      const spread = (
        values: number[],
        others: ArrayLike<number>,
        shareOf: (node: number) => number,
      ): number =>
        Math.sqrt(values.reduce((sum, value, i) => sum + shareOf(i) * ((value - others[i]) / range) ** 2, 0));
      const atProbe = (point: Point): number => {
        const place = [point].flat().map((coordinate) => [coordinate]);
        return Math.abs(moved(fine, fineAxes, place)[0] - moved(coarse, coarseAxes, place)[0]) / range;
      };
      worst = Math.max(
        probes.reduce<number>((most, point) => Math.max(most, atProbe(point)), worst),
        spread(fine, moved(coarse, coarseAxes, fineAxes), (node) => shares[node]),
        // A thin layer has many nodes and little length, so the nodes are counted alike as well.
        spread(coarse, moved(fine, fineAxes, coarseAxes), () => 1 / coarse.length),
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
  const [across, up] = axes.map(along);
  return up ? up.flatMap((share) => across.map((other) => share * other)) : across;
}
