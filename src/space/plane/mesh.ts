import type { Spec } from "../../problem/spec.ts";
import { type Axis, axesOf } from "../grid/axis.ts";
import { lineNorm } from "../line/mass.ts";

/** The product of two uniform lines. Node (i, j) has the index j * axes[0].nodes + i. */
export interface PlaneMesh {
  axes: [Axis, Axis];
  nodes: number;
  /** Of every node. */
  coordinates: { x: Float64Array; y: Float64Array };
}

export function planeMesh(spec: Spec): PlaneMesh {
  const [x, y] = axesOf(spec);
  const nodes = x.nodes * y.nodes;
  const coordinates = { x: new Float64Array(nodes), y: new Float64Array(nodes) };
  for (let j = 0; j < y.nodes; j++) {
    coordinates.x.set(x.x.subarray(0, x.nodes), j * x.nodes);
    coordinates.y.fill(y.x[j], j * x.nodes, (j + 1) * x.nodes);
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
    ? { first: side * (x.nodes - 1), stride: x.nodes, count: y.nodes, areaPerVolume: 2 / x.meanLength }
    : { first: (side - 2) * (nodes - x.nodes), stride: 1, count: x.nodes, areaPerVolume: 2 / y.meanLength };
}

/** The L2 norm of one species' values, by the trapezoidal rule: the norm along y of the rows' norms. */
export function planeNorm({ axes: [x, y] }: PlaneMesh, values: Float64Array): number {
  const ofRow = (_: number, j: number): number =>
    lineNorm(x, values.subarray(j * x.nodes, (j + 1) * x.nodes));
  return lineNorm(y, new Float64Array(y.nodes).map(ofRow));
}
