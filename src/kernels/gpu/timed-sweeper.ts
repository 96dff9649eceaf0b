import type { Gpu } from "../../devices/gpu/device.ts";
import type { Kernel } from "../../stepping/engine.ts";
import type { Propagator, Sweep } from "../../stepping/propagator.ts";
import type { Yielder } from "../../yielder.ts";
import type { FineProgram, LinePlan } from "./fine-program.ts";
import { compileKernel, type FineKernel, sweepWith } from "./kernel.ts";
import { describeShape, type FineShape } from "./kernels/index.ts";
import { createFineProgram } from "./programs.ts";
import { chooseKernel, trialOn } from "./tuning.ts";
import { Workspace } from "./workspace.ts";

/** One compiled kernel, with the instruments that a benchmark reads. */
export interface TimedSweeper extends Propagator {
  /** `device` sums the milliseconds in the kernel, by the device's clock where it has one. */
  readonly tally: { readonly device: number };
}

/** The given shape, or the one on which runs with that `kernel` option would settle. */
export async function openTimedKernel(
  gpu: Gpu,
  plan: LinePlan,
  precision: "single" | "double",
  wanted: Kernel | FineShape,
  yielder: Yielder,
): Promise<TimedSweeper & { bytes(): { times: number; others: number } }> {
  const program = createFineProgram(plan, precision);
  const kernel = await (typeof wanted === "string"
    ? settledKernel(gpu, program, wanted, yielder)
    : yielder.race(compileKernel(gpu, program, wanted)));
  const workspace = new Workspace(gpu, program);
  const { buffers, slices } = workspace;
  const name = describeShape(program, kernel.shape);
  return {
    engine: { backend: "gpu", precision, adapter: gpu.adapter, kernel: name, fallback: null },
    tally: slices.tally,
    async sweep(sweep) {
      const before = workspace.transfer;
      const failed = await sweepWith(workspace, kernel, sweep);
      return { failed, setup: 0, transfer: workspace.transfer - before };
    },
    /** On the device: the table in t, and everything else. */
    bytes() {
      const times = buffers.get("times").size;
      return { times, others: buffers.size + slices.size - times };
    },
    dispose: () => workspace.dispose(),
  };
}

/** On a software adapter only minutes of sweeps would pay for tuning, so it keeps its first choice. */
async function settledKernel(
  gpu: Gpu,
  program: FineProgram,
  wanted: Kernel,
  yielder: Yielder,
): Promise<FineKernel> {
  const choice = chooseKernel(gpu, program, wanted);
  if (!gpu.adapter.software) {
    const { windows, history } = program.plan;
    const levels = new Float64Array(windows.count * history.length);
    for (let n = 0; n < windows.count; n++) levels.set(history, n * history.length);
    const sweep: Sweep = {
      first: 0,
      end: windows.count,
      levels,
      arithmetic: program.arithmetic,
      yielder,
    };
    await choice.challengeAll(trialOn(gpu, sweep), yielder);
  }
  return choice.kernel(yielder);
}
