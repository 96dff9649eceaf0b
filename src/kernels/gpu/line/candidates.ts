import type { Gpu } from "../../../devices/gpu/device.ts";
import { BackendError } from "../../../errors.ts";
import type { Kernel } from "../../../stepping/engine.ts";
import { roomOf, tileBytes } from "../batches.ts";
import { FORMULA_UNIT, type KernelOffer } from "../kernel.ts";
import type { FineShape } from "./description.ts";
import { lineKernel } from "./passes.ts";
import type { FineProgram } from "./program.ts";

/** The largest group decides the shapes. Runs whose sizes round to the same powers of two share a ranking. */
export function offerLineKernels(gpu: Gpu, programs: FineProgram[], wanted: Kernel): KernelOffer {
  const { work, plan, formula, statePlanes, scratchPlanes, isDirect } = programs[0];
  const sizes = [plan.space.size, plan.jobs.length, FORMULA_UNIT + formula.cost];
  const octaves = sizes.map((size) => Math.round(Math.log2(size)));
  return {
    work: [work, ...octaves, statePlanes, scratchPlanes, isDirect].join(),
    shapes: candidateShapes(gpu, programs[0], wanted),
    kernelsOf: (shape: FineShape) => programs.map((program) => lineKernel(gpu, program, shape)),
  };
}

/** The shapes that can run a program on this device, the likeliest to be fastest first. Never none. */
export function candidateShapes(gpu: Gpu, program: FineProgram, wanted: Kernel = "auto"): FineShape[] {
  const offered = Object.keys(program.kernels) as FineShape["kernel"][];
  // Where there is no scan with shuffles, the plain one serves for it.
  const named = wanted === "auto" ? offered : [offered.includes(wanted) ? wanted : "scan"];
  const available = named.filter((kernel) => {
    const { needs } = program.kernels[kernel];
    return !needs || gpu.device.features.has(needs.feature);
  });
  if (available.length === 0)
    throw new BackendError(
      `The ${wanted} kernel needs a feature that this device lacks; use kernel "scan" or "auto"`,
    );

  const fits = (shape: FineShape): boolean => tileBytes(lineKernel(gpu, program, shape)) <= roomOf(gpu);
  const shapes = available.flatMap((kernel) =>
    program.kernels[kernel]
      .threadCounts(gpu, program, (threads) => fits({ kernel, threads }))
      .map((threads) => ({ kernel, threads })),
  );
  if (shapes.length === 0) {
    throw new BackendError(
      `The ${wanted} kernel cannot hold this mesh and formula in a workgroup; use kernel "thomas" or "auto"`,
    );
  }
  const penalty = ({ kernel, threads }: FineShape): number =>
    program.kernels[kernel].shapePenalty(gpu, program, threads);
  return shapes.sort((a, b) => penalty(a) - penalty(b));
}
