import type { Gpu } from "../../gpu/device.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import type { FineSweeper } from "../../parareal/sweeper.ts";
import type { SolveOptions } from "../../run.ts";
import { LineSweeper } from "./line-sweeper.ts";
import { checkLinePlan, createFineProgram } from "./programs.ts";

/** The sweeper of a run that the scalar kernels do not take. It is refused before any device is opened. */
export async function openGeneralSweeper(
  plan: RunPlan,
  options: SolveOptions,
  openGpu: () => Promise<Gpu>,
): Promise<FineSweeper> {
  checkLinePlan(plan);
  return new LineSweeper(await openGpu(), plan, options, (...how) => createFineProgram(plan, ...how));
}
