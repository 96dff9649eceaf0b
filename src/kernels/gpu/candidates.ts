import type { Gpu } from "../../devices/gpu/device.ts";
import { BackendError } from "../../errors.ts";
import type { Kernel } from "../../stepping/engine.ts";
import { tilesPerBatch } from "./batching.ts";
import type { FineProgram } from "./fine-program.ts";
import { describeKernel, type FineShape } from "./kernels/index.ts";

/** The shapes that can run a program on this device, the likeliest to be fastest first. Never none. */
export function candidateShapes(gpu: Gpu, program: FineProgram, wanted: Kernel = "auto"): FineShape[] {
  const offered = Object.keys(program.kernels) as FineShape["kernel"][];
  // Where there is no scan with shuffles, the plain one serves for it.
  const named = wanted === "auto" ? offered : [offered.includes(wanted) ? wanted : "scan"];
  const available = named.filter((kernel) => {
    const { needs } = describeKernel(program, { kernel });
    return !needs || gpu.device.features.has(needs.feature);
  });
  if (available.length === 0)
    throw new BackendError(
      `The ${wanted} kernel needs a feature that this device lacks; use kernel "scan" or "auto"`,
    );

  const shapes = available.flatMap((kernel) =>
    describeKernel(program, { kernel })
      .threadCounts(gpu, program, (threads) => tilesPerBatch(gpu, program, { kernel, threads }) > 0)
      .map((threads) => ({ kernel, threads })),
  );
  if (shapes.length === 0) {
    throw new BackendError(
      `The ${wanted} kernel cannot hold this mesh and formula in a workgroup; use kernel "thomas" or "auto"`,
    );
  }
  const penalty = ({ kernel, threads }: FineShape): number =>
    describeKernel(program, { kernel }).shapePenalty(gpu, program, threads);
  return shapes.sort((a, b) => penalty(a) - penalty(b));
}
