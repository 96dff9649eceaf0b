import { maxNorm } from "../../numerics/vectors.ts";
import { type Rectangle, rectangleOf } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { type LineMesh, lineMesh } from "../line/mesh.ts";

/** One direction of a plane. */
export interface Axis {
  /** Of the `elements + 1` nodes that a result lists. */
  positions: Float64Array;
  elements: number;
  /** Those in a state. In a periodic direction the last listed node is the first. */
  nodes: number;
  spacing: number;
  periodic: boolean;
  /** The same direction as a line of finite volumes. */
  line: LineMesh;
}

/** The product of two uniform lines. Node (i, j) has the index j * axes[0].nodes + i. */
export interface PlaneMesh {
  axes: [Axis, Axis];
  nodes: number;
  /** Of every node. */
  coordinates: { x: Float64Array; y: Float64Array };
}

export function planeAxes(spec: Spec): PlaneMesh["axes"] {
  const rectangle = rectangleOf(spec) as Rectangle;
  const [x, y] = [0, 1].map((direction): Axis => {
    const [domain, periodic] = [rectangle.domain[direction], rectangle.periodic[direction]];
    const elements = rectangle.elements[direction];
    const line = lineMesh({
      ...spec,
      problem: { ...spec.problem, domain, periodic },
      grid: { ...spec.grid, elements },
    });
    return { positions: line.x, elements, nodes: line.nodes, spacing: line.meanLength, periodic, line };
  });
  return [x, y];
}

export function planeMesh(spec: Spec): PlaneMesh {
  const [x, y] = planeAxes(spec);
  const nodes = x.nodes * y.nodes;
  const coordinates = { x: new Float64Array(nodes), y: new Float64Array(nodes) };
  for (let j = 0; j < y.nodes; j++) {
    coordinates.x.set(x.positions.subarray(0, x.nodes), j * x.nodes);
    coordinates.y.fill(y.positions[j], j * x.nodes, (j + 1) * x.nodes);
  }
  return { axes: [x, y], nodes, coordinates };
}

/** The nodes of a side are `first + k * stride`, for k up to `count`. */
export interface SideNodes {
  first: number;
  stride: number;
  count: number;
  /** A flux through the side changes its half cells at this many times that rate. */
  areaPerVolume: number;
}

/** Sides are numbered as in `PLANE_SIDES`: left, right, bottom, top. */
export function sideNodes({ axes: [x, y], nodes }: PlaneMesh, side: number): SideNodes {
  return side < 2
    ? { first: side * (x.nodes - 1), stride: x.nodes, count: y.nodes, areaPerVolume: 2 / x.spacing }
    : { first: (side - 2) * (nodes - x.nodes), stride: 1, count: x.nodes, areaPerVolume: 2 / y.spacing };
}

/** Between these a sum of squares has neither overflowed nor lost its small terms. */
const SAFE_SUMS = { least: 1e-250, most: 1e250 };
const LEAST_INVERTIBLE = 1e-300;

/** The L2 norm of one species' values, by the trapezoidal rule. */
export function planeNorm(mesh: PlaneMesh, values: Float64Array): number {
  const [x, y] = mesh.axes;
  const rootOfArea = Math.sqrt(x.spacing) * Math.sqrt(y.spacing);
  const sum = sumOfSquares(mesh, values, 1);
  if (sum > SAFE_SUMS.least && sum < SAFE_SUMS.most) return rootOfArea * Math.sqrt(sum);
  const largest = maxNorm(values);
  if (!(largest > LEAST_INVERTIBLE)) return largest;
  return largest * rootOfArea * Math.sqrt(sumOfSquares(mesh, values, 1 / largest));
}

function sumOfSquares({ axes: [x, y] }: PlaneMesh, values: Float64Array, factor: number): number {
  let sum = 0;
  for (let j = 0; j < y.nodes; j++) {
    const [from, to] = [j * x.nodes, (j + 1) * x.nodes];
    let row = x.periodic ? 0 : -((factor * values[from]) ** 2 + (factor * values[to - 1]) ** 2) / 2;
    for (let node = from; node < to; node++) row += factor * values[node] * (factor * values[node]);
    sum += !y.periodic && (j === 0 || j === y.elements) ? row / 2 : row;
  }
  return sum;
}
