import type { Operators } from "./axis-operator.ts";

/**
 * Adds factor (A_x + A_y) u to `out` at one species' free nodes. It takes differences first,
 * so that its rounding does not grow with the level of u.
 */
export function addStencil([x, y]: Operators, factor: number, u: Float64Array, out: Float64Array): void {
  const [width, height] = [x.lower.length, y.lower.length];
  const { lower, upper, loss } = x;
  for (let j = y.first; j < y.end; j++) {
    const row = j * width;
    const below = ((j + height - 1) % height) * width;
    const above = ((j + 1) % height) * width;
    const [toBelow, toAbove, rowLoss] = [y.lower[j], y.upper[j], y.loss[j]];
    for (let i = x.first; i < x.end; i++) {
      const here = u[row + i];
      const before = u[row + (i > 0 ? i : width) - 1];
      const after = u[row + (i + 1 < width ? i + 1 : 0)];
      const alongX = lower[i] * (before - here) + upper[i] * (after - here);
      const alongY = toBelow * (u[below + i] - here) + toAbove * (u[above + i] - here);
      out[row + i] += factor * (alongX + alongY + (loss[i] + rowLoss) * here);
    }
  }
}

/** A species' Dirichlet nodes, in order. */
export function pinnedNodes([x, y]: Operators): Uint32Array {
  const [width, height] = [x.lower.length, y.lower.length];
  const nodes: number[] = [];
  for (let j = 0; j < height; j++) {
    const [first, end] = j >= y.first && j < y.end ? [x.first, x.end] : [0, 0];
    for (let i = 0; i < first; i++) nodes.push(j * width + i);
    for (let i = end; i < width; i++) nodes.push(j * width + i);
  }
  return Uint32Array.from(nodes);
}
