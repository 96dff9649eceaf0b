import { adoptDevice, type Gpu, requestGpu } from "../../devices/gpu/device.ts";
import { arithmeticFault } from "../../devices/gpu/self-test.ts";
import { BackendError } from "../../errors.ts";
import type { Discretisation } from "../../space/discretisation.ts";
import { GeneralLine } from "../../space/line/general-line.ts";
import { ScalarLine } from "../../space/line/scalar-line.ts";
import { Plane } from "../../space/plane/plane.ts";
import type { Arithmetic, Kernel, Precision } from "../../stepping/engine.ts";
import type { Propagator, Workload } from "../../stepping/propagator.ts";
import type { Yielder } from "../../yielder.ts";
import { type GroupPlan, groupJobs } from "./groups.ts";
import type { KernelOffer } from "./kernel.ts";
import { MOST_SPECIES } from "./layouts.ts";
import { offerLineKernels } from "./line/candidates.ts";
import { planeKernel } from "./plane/passes.ts";
import { createPlaneProgram } from "./plane/program.ts";
import { createScalarProgram, takesDirectSteps } from "./scalar/program.ts";
import { createSystemProgram } from "./system/program.ts";
import { TunedSweeper } from "./tuned-sweeper.ts";

/** The options of a run that bear on the GPU. */
export interface GpuOptions {
  backend?: "auto" | "gpu" | "cpu";
  precision?: Precision;
  kernel?: Kernel;
  device?: GPUDevice;
  threads?: number;
}

/** Throws a BackendError that says why, if there is no GPU that can be trusted with the workload. */
export async function openGpuSweeper(
  workload: Workload,
  options: GpuOptions,
  yielder: Yielder,
): Promise<Propagator> {
  const { precision = "adaptive", kernel = "auto", threads } = options;
  const groups = groupJobs(workload);
  const species = groups[0].space.species.length;
  if (species > MOST_SPECIES)
    throw new BackendError(
      `the GPU's kernels take at most ${MOST_SPECIES} species, and this problem has ${species}`,
    );
  const gpu = await openSoundGpu(options, yielder);
  const offerFor = (arithmetic: Arithmetic): KernelOffer =>
    offerKernels(gpu, groups, arithmetic, kernel, precision === "adaptive");
  return new TunedSweeper(gpu, offerFor, precision, threads);
}

/** Chooses the kernels by the discretisation. `isProvisional`: a two-float sweep will follow, or has gone before. */
export function offerKernels(
  gpu: Gpu,
  groups: GroupPlan[],
  arithmetic: Arithmetic,
  wanted: Kernel,
  isProvisional: boolean = false,
): KernelOffer {
  if (areOn(groups, ScalarLine)) {
    const isDirect = groups.every((group) => takesDirectSteps(group, arithmetic, isProvisional));
    const programs = groups.map((group) => createScalarProgram(group, arithmetic, isDirect));
    return offerLineKernels(gpu, programs, wanted);
  }
  if (areOn(groups, GeneralLine)) {
    const programs = groups.map((group) => createSystemProgram(group, arithmetic));
    return offerLineKernels(gpu, programs, wanted);
  }
  if (!areOn(groups, Plane)) throw new BackendError("no GPU kernel takes this equation");
  const kernels = groups.map((group) => planeKernel(gpu, createPlaneProgram(group, arithmetic)));
  return { work: "plane", shapes: [{ kernel: "plane", threads: 0 }], kernelsOf: () => kernels };
}

function areOn<Space extends Discretisation>(
  groups: GroupPlan[],
  kind: new (...args: never[]) => Space,
): groups is GroupPlan<Space>[] {
  return groups.every(({ space }) => space instanceof kind);
}

/** The run's device, if its arithmetic is good enough for the precision asked for. */
async function openSoundGpu(
  { device, backend, precision = "adaptive" }: GpuOptions,
  yielder: Yielder,
): Promise<Gpu> {
  const gpu = device ? adoptDevice(device) : await yielder.waitFor(requestGpu());
  const fault = await yielder.waitFor(arithmeticFault(gpu));
  if (fault && backend !== "gpu") throw new BackendError(fault);
  if (fault && precision !== "single") {
    throw new BackendError(
      `Precision "${precision}" is refused: ${fault}. Use precision "single" or backend "cpu"`,
    );
  }
  return gpu;
}
