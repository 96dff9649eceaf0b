import { BackendError } from "../../errors.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import type { Arithmetic } from "../../stepping/engine.ts";
import { isScalarPlan } from "../scalar-plan.ts";
import type { FineProgram, LinePlan } from "./fine-program.ts";
import { createScalarProgram } from "./scalar/program.ts";
import { checkSystemFits, createSystemProgram, isSystemPlan, type SystemPlan } from "./system/program.ts";

/** Throws a BackendError that says why, unless some kernel takes the run. */
export function checkLinePlan(plan: RunPlan): asserts plan is LinePlan {
  if (isSystemPlan(plan)) checkSystemFits(plan);
  else if (!isScalarPlan(plan)) throw new BackendError("no GPU kernel takes this equation");
}

/** `isProvisional`: a two-float sweep will follow, or has gone before. */
export function createFineProgram(
  plan: LinePlan,
  arithmetic: Arithmetic,
  isProvisional: boolean = false,
): FineProgram {
  if (isScalarPlan(plan)) return createScalarProgram(plan, arithmetic, isProvisional);
  return createSystemProgram(plan as SystemPlan, arithmetic);
}
