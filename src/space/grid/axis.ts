import { meshNodes } from "../../problem/nodes.ts";
import { elementCounts, intervalsOf, isPeriodic } from "../../problem/plane.ts";
import { GEOMETRIES } from "../../problem/schema.ts";
import type { Spec } from "../../problem/spec.ts";
import { GAUSS_RULE } from "../gauss-rule.ts";

/**
 * The nodes and elements of one direction, with the geometry's weight w = 1, x or x^2 folded in.
 * Element e runs from its first node, e, to its second, (e + 1) % nodes.
 * A grid is a product of axes: one for a line, and two for a plane, on which x runs fastest.
 */
export interface Axis {
  /** The distinct nodes: `elements` on a ring, otherwise one more. */
  nodes: number;
  elements: number;
  periodic: boolean;
  /** Whether the mass matrix is diagonal, as for finite volumes: `sharedMass` is then 0. */
  isLumped: boolean;
  /** Whether it is a slab with equal elements. */
  isUniform: boolean;
  meanLength: number;
  /** The power of x in w. */
  power: number;
  /** `elements + 1` positions: a ring lists both of its ends. */
  x: Float64Array;
  /** The arrays from here on have an entry for each element. */
  midpoints: Float64Array;
  lengths: Float64Array;
  areas: Float64Array;
  /** An element's mass matrix is [[firstMass, sharedMass], [sharedMass, secondMass]]. */
  firstMass: Float64Array;
  sharedMass: Float64Array;
  secondMass: Float64Array;
  /** w at the left end and at the right. */
  endAreas: [number, number];
}

export function axesOf(spec: Spec): Axis[] {
  return intervalsOf(spec.problem).map((domain, direction) =>
    axisOf({
      ...spec,
      problem: { ...spec.problem, domain, periodic: isPeriodic(spec.problem, direction) },
      grid: { ...spec.grid, elements: elementCounts(spec)[direction] },
    }),
  );
}

/** Takes a spec of one direction. */
function axisOf(spec: Spec): Axis {
  const { geometry = "slab", domain } = spec.problem;
  const periodic = spec.problem.periodic === true;
  const { elements, scheme } = spec.grid;
  const power = GEOMETRIES.indexOf(geometry);
  const isLumped = scheme === "fd";
  const x = meshNodes(spec);
  const perElement = (value: (element: number) => number): Float64Array =>
    new Float64Array(elements).map((_, element) => value(element));
  const isEven = spec.grid.nodes === undefined;
  const isUniform = isEven && power === 0;
  const meanLength = (domain[1] - domain[0]) / elements;
  // Differences of evenly spaced nodes would differ by their rounding.
  const lengths = perElement((e) => (isEven ? meanLength : x[e + 1] - x[e]));
  const midpoints = perElement((e) => (x[e] + x[e + 1]) / 2);

  /** The integral of w shape(s) over a part of each element, along which s runs from 0 to 1. */
  const integrals = (shape: (s: number) => number, from = 0, to = 1): Float64Array => {
    const over = (e: number): number => {
      let sum = 0;
      for (const { point, weight } of GAUSS_RULE) {
        const s = from + (to - from) * point;
        sum += weight * (x[e] + s * lengths[e]) ** power * shape(s);
      }
      return (to - from) * lengths[e] * sum;
    };
    return isUniform ? new Float64Array(elements).fill(over(0)) : perElement(over);
  };

  // The mean of x^2 over an element exceeds the midpoint's by h^2 / 12.
  const areaCorrection = !isLumped && power === 2 ? 1 / 12 : 0;
  return {
    nodes: periodic ? elements : elements + 1,
    elements,
    periodic,
    isLumped,
    isUniform,
    meanLength,
    power,
    x,
    midpoints,
    lengths,
    areas: perElement((e) => midpoints[e] ** power + (areaCorrection && areaCorrection * lengths[e] ** 2)),
    firstMass: isLumped ? integrals(() => 1, 0, 0.5) : integrals((s) => (1 - s) ** 2),
    sharedMass: isLumped ? new Float64Array(elements) : integrals((s) => s * (1 - s)),
    secondMass: isLumped ? integrals(() => 1, 0.5, 1) : integrals((s) => s ** 2),
    endAreas: [x[0] ** power, x[elements] ** power],
  };
}
