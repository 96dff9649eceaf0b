import type { Gpu } from "../../../devices/gpu/device.ts";
import { BackendError } from "../../../errors.ts";
import type { Backend } from "../../../run/result.ts";
import { Yielder } from "../../../yielder.ts";
import { inspectMachine, requestSoundGpu } from "../machine.ts";
import type { Machine } from "../report.ts";
import { checkAdaptive } from "./adaptive.ts";
import { checkGrowth, checkPlaneGrowth, checkSystemGrowth } from "./growth.ts";
import { checkKernels } from "./kernels.ts";
import { checkCeiling, checkProbe, checkRace } from "./rods.ts";
import { checkSpecies } from "./species.ts";
import { checkSweeps } from "./sweeps.ts";
import type { CheckContext, Findings } from "./target.ts";

export { targetTable } from "./target.ts";

const CHECKS = {
  kernels: checkKernels,
  adaptive: checkAdaptive,
  growth: checkGrowth,
  sweeps: checkSweeps,
  race: checkRace,
  ceiling: (context: CheckContext) => checkCeiling("driven-rod", context),
  "ceiling-radiating": (context: CheckContext) => checkCeiling("radiating-rod", context),
  probe: checkProbe,
  species: checkSpecies,
  "species-growth": checkSystemGrowth,
  "plane-growth": checkPlaneGrowth,
};
export type CheckName = keyof typeof CHECKS;
export const CHECK_NAMES = Object.keys(CHECKS) as CheckName[];

export interface CheckOptions {
  rounds: number;
  /** Keeps one backend's targets. `auto` means both. */
  backend?: Backend;
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Throws a BackendError without an adapter that it needs, and `Cancelled` once `signal` aborts. */
export async function runCheck(
  name: CheckName,
  { rounds, backend = "auto", signal, onProgress }: CheckOptions,
): Promise<Findings & { machine: Machine }> {
  const gpu = backend === "cpu" || name === "race" ? null : await requestSoundGpu();
  const machine = await inspectMachine(gpu);
  const context: CheckContext = {
    requireGpu(): Gpu {
      if (gpu) return gpu;
      throw new BackendError(`The check "${name}" measures WebGPU; leave out --backend cpu`);
    },
    backends: backend === "auto" ? ["gpu", "cpu"] : [backend],
    machine,
    rounds,
    yielder: new Yielder(signal),
    onProgress,
  };
  return { machine, ...(await CHECKS[name](context)) };
}
