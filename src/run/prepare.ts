import type { Spec } from "../problem/spec.ts";
import { blamingTables } from "../problem/tables/coverage.ts";
import { gridWarnings } from "../space/discretise.ts";
import { speciesOnGrid } from "../space/grid/averaging.ts";
import type { MeshedProblem } from "../space/meshed-problem.ts";
import { Cancelled, type Yielder } from "../yielder.ts";
import { planRun, type SpecPlan } from "./plan.ts";
import type { SolveOptions } from "./result.ts";

/**
 * Plans a run and checks its grid, in slices. A cancelled run still has a plan, for its result to describe:
 * one without the averages or the warnings that were cut short.
 */
export async function prepareRun(
  spec: Spec,
  picture: SolveOptions["picture"],
  yielder: Yielder,
): Promise<{ plan: SpecPlan<MeshedProblem>; warnings: string[] }> {
  const species = await yielder.perform(speciesOnGrid(spec)).catch(nullIfCancelled);
  const planned: Spec = species ? spec : { ...spec, grid: { ...spec.grid, sampling: "point" } };
  const plan = blamingTables(() => planRun(planned, picture));
  const warnings = await yielder.perform(gridWarnings(spec)).catch(nullIfCancelled);
  return { plan, warnings: warnings ?? [] };
}

function nullIfCancelled(error: unknown): null {
  if (error instanceof Cancelled) return null;
  throw error;
}
