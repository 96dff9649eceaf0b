import { isPlane } from "../problem/plane.ts";
import type { Spec } from "../problem/spec.ts";
import { isScalarProblem, ScalarLine } from "../space/line/scalar-line.ts";
import type { planRun } from "./plan.ts";
import { planOn } from "./plan-on.ts";

/** A `planRun` for this problem, on any grid. The code for systems and planes is fetched only for them. */
export async function loadPlanner({ problem }: Spec): Promise<typeof planRun> {
  if (isPlane(problem) || !isScalarProblem(problem)) return (await import("./plan.ts")).planRun;
  return (spec, picture) => planOn(new ScalarLine(spec), spec, picture);
}
