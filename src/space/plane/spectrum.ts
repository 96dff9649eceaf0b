import { arrayEvaluator } from "../../formula/evaluate.ts";
import { call } from "../../formula/tree.ts";
import { peakOf, vectors } from "../../numerics/vectors.ts";
import type { Work } from "../../work.ts";
import type { SpectrumBounds } from "../discretisation.ts";
import { countUpTo } from "../features/count-up-to.ts";
import { widenByPairs } from "../reaction-rates.ts";
import type { PlaneEquation } from "./equation.ts";
import type { PlaneValues } from "./term-values.ts";

/** Few enough that the slopes of all pairs stay in the cache. */
const NODES_IN_PART = 2 ** 10;

/** Over all species, each by its own diffusion. */
export function diffusionRangeOf({ species }: PlaneEquation): { smallest: number; largest: number } {
  return {
    smallest: Math.min(...species.map(({ operators: [x, y] }) => x.smallest + y.smallest)),
    largest: Math.max(...species.map(({ operators: [x, y] }) => x.largest + y.largest)),
  };
}

/** The reaction's rates. A side's slope is left out: over a half cell it is far above the rate of any mode. */
export function* spectrumBoundsOf(
  { mesh, species }: PlaneEquation,
  values: PlaneValues,
  state: Float64Array,
  time: number,
): Work<SpectrumBounds> {
  const count = species.length;
  const trees = species.flatMap(({ reaction }) =>
    reaction.byValue.map((slope) => call("finiteOrZero", slope)),
  );
  const evaluate = arrayEvaluator(trees);
  const slopes = vectors(NODES_IN_PART, trees.length);
  /** Leaves the slopes of these nodes at the start of `slopes`. A Dirichlet entry has none. */
  const takeSlopes = (from: number, to: number): void => {
    evaluate(values.inputsAt(state, time, from, to), slopes, 0, to - from);
    for (const [row, { pinned }] of species.entries())
      for (const node of pinned.subarray(countUpTo(pinned, from - 1), countUpTo(pinned, to - 1)))
        for (let column = 0; column < count; column++) slopes[row * count + column][node - from] = 0;
  };

  const bounds = { decay: 0, growth: 0, rotation: 0, drift: 0, peakGrowth: 0 };
  for (let from = 0; from < mesh.nodes; from += NODES_IN_PART) {
    const to = Math.min(from + NODES_IN_PART, mesh.nodes);
    takeSlopes(from, to);
    widenByPairs(bounds, count, to - from, (row, column) => {
      const entries = slopes[row * count + column];
      return (node) => entries[node];
    });
    yield (to - from) * trees.length;
  }
  const loads = new Float64Array(state.length);
  values.loads(state, time, loads);
  for (const index of species.keys()) {
    const peak = peakOf(state.subarray(index * mesh.nodes, (index + 1) * mesh.nodes));
    takeSlopes(peak, peak + 1);
    const entry = index * mesh.nodes + peak;
    if (loads[entry] * state[entry] >= 0)
      bounds.peakGrowth = Math.max(bounds.peakGrowth, slopes[index * count + index][0]);
  }
  return bounds;
}
