/** The sizes against which a run's errors are judged. */
import { speciesBlock, speciesNorms } from "../../space/norms.ts";
import type { Stepped } from "./stepped.ts";

/** A species that varies by less than this share of its magnitude counts as varying by that, or rounding would look large. */
const LEAST_RANGE = 1e-8;

/** Of each species, over the run. */
export function largestNorms({ space, edges, windows }: Stepped): number[] {
  let largest = space.species.map(() => 0);
  for (let edge = 0; edge <= windows; edge++)
    largest = speciesNorms(space, edges.state(edge)).map((norm, species) => Math.max(norm, largest[species]));
  return largest;
}

/** Each species' largest value less its smallest, in all that a run has kept. */
export function rangesOf({ space, edges, windows, profiles, probes, film }: Stepped): number[] {
  const names = space.species;
  return names.map((name, species) => {
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    const include = (values: ArrayLike<number>, from = 0, to = values.length): void => {
      for (let i = from; i < to; i++) {
        if (values[i] < low) low = values[i];
        if (values[i] > high) high = values[i];
      }
    };
    for (let edge = 0; edge <= windows; edge++) include(speciesBlock(space, edges.state(edge), species));
    for (const output of [...profiles, ...(probes?.points ?? [])]) include(output.species[name]);
    const { values = [], columns = 0 } = film ?? {};
    for (let at = species * columns; at < values.length; at += names.length * columns)
      include(values, at, at + columns);
    return Math.max(high - low, LEAST_RANGE * Math.max(high, -low));
  });
}
