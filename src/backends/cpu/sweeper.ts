import { canCompile } from "../../codegen/index.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import type { FineSweeper } from "../../parareal/sweeper.ts";
import { GeneralLine } from "../../space/line/general-line.ts";
import { ScalarLine } from "../../space/line/scalar-line.ts";
import { PlainSweeper } from "../plain.ts";
import type { TunedKernel } from "./kernel.ts";
import { scalarKernel } from "./scalar/index.ts";
import { systemKernel } from "./system/index.ts";
import { TunedSweeper } from "./tuned-sweeper.ts";

/** The tuned sweeper that takes this run. Null if no kernel does, or if code may not be generated. */
export function tunedCpuSweeper(plan: RunPlan, threads?: number): FineSweeper | null {
  const kernel = canCompile() ? kernelFor(plan) : null;
  return kernel && new TunedSweeper(plan, kernel, threads);
}

/** The fastest float64 sweeper for this run. */
export function createCpuSweeper(plan: RunPlan, threads?: number): FineSweeper {
  return tunedCpuSweeper(plan, threads) ?? new PlainSweeper(plan);
}

function kernelFor(plan: RunPlan): TunedKernel | null {
  const { space } = plan;
  if (space instanceof ScalarLine) return scalarKernel({ ...plan, space });
  if (space instanceof GeneralLine) return systemKernel(space.equation, plan.windows);
  return null;
}
