import { peakOf } from "../../numerics/vectors.ts";
import type { SpectrumBounds } from "../discretisation.ts";
import { widenByPairs } from "../reaction-rates.ts";
import type { LineEnd, LineEquation } from "./equation.ts";
import { growthFromEnds, spectralRange } from "./spectrum.ts";
import { assembleOperator, type LineOperator } from "./system.ts";
import type { EquationValues } from "./term-values.ts";

/** Over all species, each by its own diffusion. */
export function diffusionRangeOf(
  equation: LineEquation,
  slopes: EquationValues,
): { smallest: number; largest: number } {
  const ranges = equation.species.map((_, own) => spectralRange(diffusionOperator(equation, own, slopes)));
  return {
    smallest: Math.min(...ranges.map(({ smallest }) => smallest)),
    largest: Math.max(...ranges.map(({ largest }) => largest)),
  };
}

/** The reaction's rates are the eigenvalues of its Jacobian over the capacity. */
export function spectrumBoundsOf(
  equation: LineEquation,
  state: Float64Array,
  values: EquationValues,
  slopes: EquationValues,
): SpectrumBounds {
  const { mesh, species } = equation;
  const bounds = { decay: 0, growth: 0, rotation: 0, drift: largestDrift(equation, slopes), peakGrowth: 0 };
  const rates = (row: number, column: number): ((node: number) => number) => {
    const capacities = slopes.elements.of(species[row].capacity.value);
    const entries = slopes.nodes.of(species[row].load.byValue[column]);
    return (node) => entries[node] / capacities[Math.min(node, mesh.elements - 1)] || 0;
  };

  widenByPairs(bounds, species.length, mesh.nodes, rates);

  let endGrowth = 0;
  for (let i = 0; i < species.length; i++) {
    const own = state.subarray(i * mesh.nodes, (i + 1) * mesh.nodes);
    const peak = peakOf(own);
    if (values.loads(i)[peak] * own[peak] >= 0)
      bounds.peakGrowth = Math.max(bounds.peakGrowth, rates(i, i)(peak));

    const feeds = (end: LineEnd | null, side: number): boolean => endSlope(end, side, i, slopes) > 0;
    if (species[i].ends.some(feeds))
      endGrowth = Math.max(endGrowth, growthFromEnds(diffusionOperator(equation, i, slopes)));
  }
  return { ...bounds, growth: bounds.growth + endGrowth };
}

/** A ring counts as a line with insulated ends, which has nearly its range. */
function diffusionOperator(
  { mesh, species }: LineEquation,
  own: number,
  slopes: EquationValues,
): LineOperator {
  const { capacity, flow, ends } = species[own];
  const coefficients = {
    // One in t may have no value at t = 0.
    capacity: slopes.elements.of(capacity.value).map((value) => value || 1),
    diffusion: slopes.elements.of(flow.byGradient[own]).map((value) => Math.max(value, 0)),
  };
  const conditions = ends.map((end, side) => ({
    dirichlet: end?.dirichlet ?? false,
    robinCoefficient: -endSlope(end, side, own, slopes),
  }));
  return assembleOperator({ ...mesh, nodes: mesh.elements + 1, periodic: false }, coefficients, conditions);
}

function endSlope(end: LineEnd | null, side: number, own: number, slopes: EquationValues): number {
  return end && !end.dirichlet ? slopes.ends[side].of(end.inflow.byValue[own])[0] : 0;
}

function largestDrift({ mesh, species }: LineEquation, slopes: EquationValues): number {
  let largest = 0;
  for (const [own, { capacity, flow, drift }] of species.entries()) {
    const trees = [capacity.value, flow.byGradient[own], flow.byValue[own], drift.byGradient[own]];
    const [capacities, diffusions, carried, advected] = trees.map((tree) => slopes.elements.of(tree));
    for (let e = 0; e < mesh.elements; e++) {
      const ratio = (carried[e] + advected[e]) ** 2 / Math.abs(diffusions[e] * capacities[e]);
      if (ratio > largest) largest = ratio;
    }
  }
  return largest;
}
