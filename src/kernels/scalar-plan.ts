import type { RunPlan } from "../parareal/plan.ts";
import { ScalarLine } from "../space/line/scalar-line.ts";

/** A run of one species on a line, which the paper's kernels take. */
export type ScalarPlan = RunPlan<ScalarLine>;

export function isScalarPlan(plan: RunPlan): plan is ScalarPlan {
  return plan.space instanceof ScalarLine;
}
