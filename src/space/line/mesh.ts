import type { Axis } from "../grid/axis.ts";

/** A line is a grid of one axis. */
export type LineMesh = Axis;

/** The node at the left end, side 0, or at the right, side 1. */
export function endNode({ nodes }: LineMesh, side: number): number {
  return side === 0 ? 0 : nodes - 1;
}

/** The diagonal of the mass matrix. */
export function nodeMasses({ nodes, elements, firstMass, secondMass }: LineMesh): Float64Array {
  const masses = new Float64Array(nodes);
  for (let e = 0; e < elements; e++) {
    masses[e] += firstMass[e];
    masses[(e + 1) % nodes] += secondMass[e];
  }
  return masses;
}
