import type { KernelShape } from "../../../devices/gpu/kernel-choice.ts";
import type { Kernel } from "../../../stepping/engine.ts";
import type { FineProgram } from "../fine-program.ts";
import type { KernelDescription } from "./description.ts";

export type FineShape = KernelShape<Exclude<Kernel, "auto">>;

export function describeKernel(
  program: FineProgram,
  { kernel }: Pick<FineShape, "kernel">,
): KernelDescription<FineProgram> {
  return program.kernels[kernel] ?? program.kernels.scan;
}

/** The windows of one workgroup. */
export function windowsPerTile(program: FineProgram, { kernel, threads }: FineShape): number {
  const { lanes, tile } = describeKernel(program, { kernel });
  return lanes * tile(threads);
}

export function describeShape(program: FineProgram, { kernel, threads }: FineShape): string {
  return describeKernel(program, { kernel }).describe(program, threads);
}
