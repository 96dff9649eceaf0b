import type { Gpu } from "../../devices/gpu/device.ts";
import { Driver } from "../../kernels/gpu/driver.ts";
import { groupJobs } from "../../kernels/gpu/groups.ts";
import type { FineShape } from "../../kernels/gpu/line/description.ts";
import { offerKernels } from "../../kernels/gpu/sweeper.ts";
import { chooseKernel, trialOn } from "../../kernels/gpu/tuning.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import type { Kernel } from "../../stepping/engine.ts";
import type { Propagator } from "../../stepping/propagator.ts";
import type { Yielder } from "../../yielder.ts";

/** One compiled kernel, with the instruments that a benchmark reads. */
export interface TimedSweeper extends Propagator {
  /** `device` sums the milliseconds in the kernel, by the device's clock where it has one. */
  readonly tally: { readonly device: number };
}

/** The given shape, or the one on which runs with that `kernel` option would settle. */
export async function openTimedKernel(
  gpu: Gpu,
  plan: RunPlan,
  precision: "single" | "double",
  wanted: Kernel | FineShape,
  yielder: Yielder,
): Promise<TimedSweeper & { bytes(): { times: number; others: number } }> {
  const offer = offerKernels(gpu, groupJobs(plan), precision, typeof wanted === "string" ? wanted : "auto");
  const choice = chooseKernel(gpu, typeof wanted === "string" ? offer : { ...offer, shapes: [wanted] });
  // On a software adapter only minutes of sweeps would pay for tuning, so it keeps its first choice.
  if (typeof wanted === "string" && !gpu.adapter.software) {
    const { jobs, history } = plan;
    const levels = new Float64Array(jobs.length * history.length);
    for (let n = 0; n < jobs.length; n++) levels.set(history, n * history.length);
    const sweep = { first: 0, end: jobs.length, levels, arithmetic: precision, yielder };
    await choice.challengeAll(trialOn(gpu, sweep), yielder);
  }
  const kernels = await choice.kernel(yielder);
  const driver = new Driver(gpu);
  return {
    engine: {
      backend: "gpu",
      precision,
      adapter: gpu.adapter,
      kernel: kernels[0].description,
      fallback: null,
    },
    tally: driver.slices.tally,
    async sweep(sweep) {
      const before = driver.transfer;
      const failed = await driver.sweep(kernels, sweep);
      return { failed, setup: 0, transfer: driver.transfer - before };
    },
    /** On the device, after a sweep of equal steps: the table in t, and everything else. */
    bytes() {
      const [{ buffers }] = driver.workspaces.values();
      const times = buffers.get("times").size;
      return { times, others: buffers.size + driver.slices.size - times };
    },
    dispose: () => driver.dispose(),
  };
}
