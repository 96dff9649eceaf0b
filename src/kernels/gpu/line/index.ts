import type { KernelShape } from "../../../devices/gpu/kernel-choice.ts";
import type { Kernel } from "../../../stepping/engine.ts";
import type { KernelDescription } from "./description.ts";
import type { FineProgram } from "./program.ts";

export type FineShape = KernelShape<Exclude<Kernel, "auto">>;

export function describeKernel(
  program: FineProgram,
  { kernel }: Pick<FineShape, "kernel">,
): KernelDescription<FineProgram> {
  return program.kernels[kernel] ?? program.kernels.scan;
}
