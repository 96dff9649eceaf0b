import { BackendError } from "../../errors.ts";
import type { Gpu } from "../../gpu/device.ts";
import type { Kernel } from "../../run.ts";
import { tilesPerBatch } from "./batching.ts";
import { FINE_KERNELS, type FineShape } from "./kernels/index.ts";
import type { Program } from "./program.ts";

/** The shapes that can run a program on this device, the likeliest to be fastest first. Never none. */
export function candidateShapes(gpu: Gpu, program: Program, wanted: Kernel = "auto"): FineShape[] {
  const named = wanted === "auto" ? (Object.keys(FINE_KERNELS) as FineShape["kernel"][]) : [wanted];
  const available = named.filter((kernel) => {
    const { needs } = FINE_KERNELS[kernel];
    return !needs || gpu.device.features.has(needs.feature);
  });
  if (available.length === 0)
    throw new BackendError(
      `The ${wanted} kernel needs a feature that this device lacks; use kernel "scan" or "auto"`,
    );

  const shapes = available.flatMap((kernel) =>
    FINE_KERNELS[kernel]
      .threadCounts(gpu, program, (threads) => tilesPerBatch(gpu, program, { kernel, threads }) > 0)
      .map((threads) => ({ kernel, threads })),
  );
  if (shapes.length === 0) {
    throw new BackendError(
      `The ${wanted} kernel cannot hold this mesh and formula in a workgroup; use kernel "thomas" or "auto"`,
    );
  }
  const penalty = ({ kernel, threads }: FineShape): number =>
    FINE_KERNELS[kernel].shapePenalty(gpu, program, threads);
  return shapes.sort((a, b) => penalty(a) - penalty(b));
}
