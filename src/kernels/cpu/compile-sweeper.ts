import { canCompile } from "../../codegen/index.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import type { FineSweeper } from "../../parareal/sweeper.ts";
import type { TunedKernel } from "./kernel.ts";
import { Programs } from "./programs.ts";
import { TunedSweeper } from "./tuned-sweeper.ts";

/** Null if `kernelFor` has no kernel for the run, or if its code cannot be compiled here. */
export function compileSweeper<Plan extends RunPlan>(
  plan: Plan,
  kernelFor: (plan: Plan) => TunedKernel | null,
  threads?: number,
): FineSweeper | null {
  const kernel = canCompile() ? kernelFor(plan) : null;
  const programs = kernel && Programs.of(kernel, plan);
  return programs && new TunedSweeper(plan, programs, threads);
}
