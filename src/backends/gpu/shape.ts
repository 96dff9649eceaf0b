import type { Kernel } from "../../run.ts";

/** A fine kernel, and how many threads its workgroups have. */
export interface Shape {
  kernel: Exclude<Kernel, "auto">;
  threads: number;
}

/** The windows of one workgroup, whose states lie interleaved. */
export function windowsPerTile({ kernel, threads }: Shape): number {
  return kernel === "thomas" ? 4 * threads : 1;
}

/** The nodes that a thread of a scan keeps in registers. */
export function runLength({ threads }: Shape, nodes: number): number {
  return Math.ceil(nodes / threads);
}

export function describeShape(shape: Shape, nodes: number): string {
  const { kernel, threads } = shape;
  if (kernel === "thomas") return `vec4f Thomas, ${windowsPerTile(shape)} windows a workgroup`;
  const name = kernel === "scan" ? "workgroup scan" : "subgroup scan";
  const run = runLength(shape, nodes);
  return `${name}, ${threads} threads × ${run} ${run === 1 ? "node" : "nodes"}`;
}
