import type { Gpu } from "../../devices/gpu/device.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import { Plane } from "../../space/plane/plane.ts";
import type { Propagator } from "../../stepping/propagator.ts";
import { LineSweeper } from "./line-sweeper.ts";
import type { GpuOptions } from "./options.ts";
import { PlaneSweeper } from "./plane/sweeper.ts";
import { checkLinePlan, createFineProgram } from "./programs.ts";
import { checkSystemFits } from "./system/program.ts";

/** The sweeper of a run that the scalar kernels do not take. It is refused before any device is opened. */
export async function openGeneralSweeper(
  plan: RunPlan,
  options: GpuOptions,
  openGpu: () => Promise<Gpu>,
): Promise<Propagator> {
  if (plan.space instanceof Plane) {
    checkSystemFits(plan);
    return new PlaneSweeper(await openGpu(), plan as RunPlan<Plane>, options.precision);
  }
  checkLinePlan(plan);
  return new LineSweeper(await openGpu(), plan, options, (...how) => createFineProgram(plan, ...how));
}
