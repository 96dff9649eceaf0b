import type { Gpu } from "../../gpu/device.ts";
import type { FineSweeper } from "../../parareal/sweeper.ts";
import type { Kernel } from "../../run.ts";
import type { Yielder } from "../../yielder.ts";
import type { ScalarPlan } from "../scalar-plan.ts";
import { type Baseline, openBaseline } from "./baselines.ts";
import { candidateShapes } from "./candidates.ts";
import { FineKernel } from "./kernel.ts";
import { BINDINGS } from "./layouts.ts";
import { createProgram } from "./program.ts";
import { describeShape, type Shape } from "./shape.ts";
import { chooseKernel } from "./tuner.ts";
import { Workspace } from "./workspace.ts";

/** One compiled kernel, with the instruments that a benchmark reads. */
export interface TimedSweeper extends FineSweeper {
  /** `device` sums the milliseconds in the kernel by the device's clock, where it has one. */
  readonly tally: { readonly device: number };
}

export function hasTimestamps(gpu: Gpu): boolean {
  return gpu.device.features.has("timestamp-query");
}

export async function openTimedBaseline(
  gpu: Gpu,
  plan: ScalarPlan,
  baseline: Baseline,
): Promise<TimedSweeper> {
  const sweeper = await openBaseline(gpu, plan, baseline);
  sweeper.timestamps = hasTimestamps(gpu);
  return sweeper;
}

/** The given shape, or the one that a run would choose for that `kernel` option. */
export async function openTimedKernel(
  gpu: Gpu,
  plan: ScalarPlan,
  precision: "single" | "double",
  wanted: Kernel | Shape,
  yielder: Yielder,
): Promise<TimedSweeper & { bytes(): { times: number; others: number } }> {
  const program = createProgram(plan, precision);
  const workspace = new Workspace(gpu, plan);
  let kernel: FineKernel;
  try {
    kernel = await (typeof wanted === "string"
      ? chooseKernel(workspace, program, candidateShapes(gpu, program, wanted), yielder)
      : yielder.race(FineKernel.compile(workspace, program, wanted)));
  } catch (error) {
    workspace.dispose();
    throw error;
  }
  kernel.timestamps = hasTimestamps(gpu);
  const { tally, shape } = kernel;
  const name = describeShape(shape, plan.space.system.nodes);
  return {
    engine: { backend: "gpu", precision, adapter: gpu.adapter, kernel: name, fallback: null },
    tally,
    async sweep(sweep) {
      const before = tally.transfer;
      const failed = await kernel.sweep(sweep);
      return { failed, setup: 0, transfer: tally.transfer - before };
    },
    /** On the device: the table in t, and everything else. */
    bytes() {
      const all = [...BINDINGS, "staging" as const].map((name) => workspace.buffer(name).size);
      const times = workspace.buffer("times").size;
      return { times, others: all.reduce((sum, size) => sum + size) - times };
    },
    dispose: () => workspace.dispose(),
  };
}
