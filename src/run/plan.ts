import type { Spec } from "../problem/spec.ts";
import { discretise } from "../space/discretise.ts";
import { ScalarLine } from "../space/line/scalar-line.ts";
import type { MeshedProblem } from "../space/meshed-problem.ts";
import { planOn, type SpecPlan } from "./plan-on.ts";
import type { SolveOptions } from "./result.ts";

/** Puts a spec on its mesh, and cuts its steps into windows. */
export function planRun(spec: Spec, picture?: SolveOptions["picture"]): SpecPlan<MeshedProblem> {
  return planOn(discretise(spec), spec, picture);
}

/** `planRun` for a spec that is known to be one of the paper's kind, as a benchmark's are. */
export function planScalarRun(spec: Spec, picture?: SolveOptions["picture"]): SpecPlan<ScalarLine> {
  return planOn(new ScalarLine(spec), spec, picture);
}
