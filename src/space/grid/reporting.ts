/** How a result and a picture list a grid's nodes. */
import type { Point } from "../../problem/plane.ts";
import type { Thinning } from "../discretisation.ts";
import { countUpTo } from "../features/count-up-to.ts";
import type { Axis } from "./axis.ts";

/** Every listed node's value. A periodic direction repeats its first node. */
export function listValues(axes: Axis[], values: Float64Array): number[] {
  const all = axes.map((axis) => everyNth(axis, 1));
  return entriesOf(axes, all).map((entry) => values[entry]);
}

/** The nodes around a point, with the weights that interpolate linearly between them. */
export function interpolationAt(axes: Axis[], point: Point): { nodes: number[]; weights: number[] } {
  let weights = [1];
  const around = axes.map(({ x, elements }, direction) => {
    const at = [point].flat()[direction];
    const element = Math.min(Math.max(countUpTo(x, at) - 1, 0), elements - 1);
    const share = (at - x[element]) / (x[element + 1] - x[element]);
    weights = [1 - share, share].flatMap((factor) => weights.map((weight) => factor * weight));
    return [element, element + 1];
  });
  return { nodes: entriesOf(axes, around), weights };
}

/** At most `count` intervals in each direction. */
export function thin(axes: Axis[], species: number, count: number): Thinning {
  const strides = axes.map(({ elements }) => Math.ceil(elements / count));
  const shown = axes.map((axis, direction) => everyNth(axis, strides[direction]));
  const [x, y] = axes.map((axis, direction) => Float64Array.from(shown[direction], (i) => axis.x[i]));
  // In a state the species follow one another like the nodes of one more axis.
  const entries = entriesOf([...axes, { nodes: species }], [...shown, [...Array(species).keys()]]);
  return { stride: strides[0], x, ...(y && { strideY: strides[1], y }), entries: Uint32Array.from(entries) };
}

/** The last node is always among them. */
function everyNth({ elements }: Axis, stride: number): number[] {
  return Array.from({ length: Math.ceil(elements / stride) + 1 }, (_, k) => Math.min(k * stride, elements));
}

/** The places in a state of all combinations of the nodes `chosen` along each axis. */
function entriesOf(axes: { nodes: number }[], chosen: number[][]): number[] {
  let [entries, stride] = [[0], 1];
  for (const [direction, { nodes }] of axes.entries()) {
    const wider = new Array<number>(entries.length * chosen[direction].length);
    let at = 0;
    for (const i of chosen[direction])
      for (const entry of entries) wider[at++] = entry + stride * (i % nodes);
    [entries, stride] = [wider, stride * nodes];
  }
  return entries;
}
