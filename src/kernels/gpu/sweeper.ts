import { adoptDevice, type Gpu, requestGpu } from "../../devices/gpu/device.ts";
import { arithmeticFault } from "../../devices/gpu/self-test.ts";
import { BackendError } from "../../errors.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import type { Propagator } from "../../stepping/propagator.ts";
import type { Yielder } from "../../yielder.ts";
import { isScalarPlan } from "../scalar-plan.ts";
import { openGeneralSweeper } from "./general-sweeper.ts";
import { LineSweeper } from "./line-sweeper.ts";
import type { GpuOptions } from "./options.ts";
import { createScalarProgram } from "./scalar/program.ts";

/** Throws a BackendError that says why, if there is no GPU that can be trusted with the run. */
export async function openGpuSweeper(
  plan: RunPlan,
  options: GpuOptions,
  yielder: Yielder,
): Promise<Propagator> {
  const openGpu = (): Promise<Gpu> => openSoundGpu(options, yielder);
  if (isScalarPlan(plan))
    return new LineSweeper(await openGpu(), plan, options, (...how) => createScalarProgram(plan, ...how));
  return openGeneralSweeper(plan, options, openGpu);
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
