/** How a result and a picture list a plane's nodes. */
import type { Thinning } from "../discretisation.ts";
import type { Axis, PlaneMesh } from "./mesh.ts";

/** Every listed node's value. A periodic direction repeats its first node. */
export function listValues({ axes: [x, y] }: PlaneMesh, values: Float64Array): number[] {
  const listed = new Array<number>(x.positions.length * y.positions.length);
  for (let j = 0, at = 0; j <= y.elements; j++)
    for (let i = 0; i <= x.elements; i++) listed[at++] = values[(j % y.nodes) * x.nodes + (i % x.nodes)];
  return listed;
}

/** The four nodes around a point, with their weights. */
export function bilinearStencil(
  { axes }: PlaneMesh,
  point: number[],
): { nodes: number[]; weights: number[] } {
  const [alongX, alongY] = axes.map((axis, direction) => linearStencil(axis, point[direction]));
  return {
    nodes: alongY.flatMap((row) => alongX.map((column) => row.index * axes[0].nodes + column.index)),
    weights: alongY.flatMap((row) => alongX.map((column) => row.weight * column.weight)),
  };
}

function linearStencil(
  { positions, elements, nodes }: Axis,
  at: number,
): { index: number; weight: number }[] {
  const before = positions.findLastIndex((position) => position <= at);
  const element = Math.min(Math.max(before, 0), elements - 1);
  const share = (at - positions[element]) / (positions[element + 1] - positions[element]);
  return [
    { index: element, weight: 1 - share },
    { index: (element + 1) % nodes, weight: share },
  ];
}

/** At most `count` intervals in each direction. */
export function thinPlane({ axes, nodes }: PlaneMesh, species: number, count: number): Thinning {
  const [stride, strideY] = axes.map(({ elements }) => Math.ceil(elements / count));
  const [columns, rows] = [stride, strideY].map((step, direction) => {
    const { elements } = axes[direction];
    return Array.from({ length: Math.ceil(elements / step) + 1 }, (_, k) => Math.min(k * step, elements));
  });
  const [x, y] = axes;
  const entries = new Uint32Array(species * rows.length * columns.length);
  for (let own = 0, at = 0; own < species; own++)
    for (const j of rows)
      for (const i of columns) entries[at++] = own * nodes + (j % y.nodes) * x.nodes + (i % x.nodes);
  return {
    stride,
    strideY,
    x: Float64Array.from(columns, (i) => x.positions[i]),
    y: Float64Array.from(rows, (j) => y.positions[j]),
    entries,
  };
}
