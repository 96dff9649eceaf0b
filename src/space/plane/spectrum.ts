import { vectors } from "../../numerics/vectors.ts";
import type { SpectrumBounds } from "../discretisation.ts";
import { peakOf, widenByPairs } from "../reaction-rates.ts";
import type { PlaneEquation } from "./equation.ts";
import type { PlaneValues } from "./term-values.ts";

/** Over all species, each by its own diffusion. */
export function diffusionRangeOf({ species }: PlaneEquation): { smallest: number; largest: number } {
  return {
    smallest: Math.min(...species.map(({ operators: [x, y] }) => x.smallest + y.smallest)),
    largest: Math.max(...species.map(({ operators: [x, y] }) => x.largest + y.largest)),
  };
}

/** The reaction's rates. A side's slope is left out: over a half cell it is far above the rate of any mode. */
export function spectrumBoundsOf(
  { mesh, species }: PlaneEquation,
  values: PlaneValues,
  state: Float64Array,
  time: number,
): SpectrumBounds {
  const count = species.length;
  const slopes = vectors(mesh.nodes, count ** 2);
  const loads = new Float64Array(state.length);
  values.slopes(state, time, "reaction", slopes);
  values.loads(state, time, loads);
  const bounds = { decay: 0, growth: 0, rotation: 0, drift: 0, peakGrowth: 0 };
  for (const index of species.keys()) {
    const peak = peakOf(state.subarray(index * mesh.nodes, (index + 1) * mesh.nodes));
    const entry = index * mesh.nodes + peak;
    if (loads[entry] * state[entry] >= 0)
      bounds.peakGrowth = Math.max(bounds.peakGrowth, slopes[index * count + index][peak]);
  }
  widenByPairs(bounds, count, mesh.nodes, (row, column) => {
    const entries = slopes[row * count + column];
    return (node) => entries[node];
  });
  return bounds;
}
