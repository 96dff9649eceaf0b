import type { KernelShape } from "../../../gpu/kernel-choice.ts";
import type { Kernel } from "../../../run.ts";
import type { Program } from "../program.ts";
import type { KernelDescription } from "./description.ts";
import { scan, subgroup } from "./scan.ts";
import { thomas } from "./thomas.ts";

export type FineShape = KernelShape<Exclude<Kernel, "auto">>;

/** Of two shapes with the same penalty, the one whose kernel comes first here is preferred. */
export const FINE_KERNELS: Record<FineShape["kernel"], KernelDescription> = { subgroup, scan, thomas };

/** The windows of one workgroup. */
export function windowsPerTile({ kernel, threads }: FineShape): number {
  const { lanes, tile } = FINE_KERNELS[kernel];
  return lanes * tile(threads);
}

export function describeShape(program: Program, { kernel, threads }: FineShape): string {
  return FINE_KERNELS[kernel].describe(program, threads);
}
