import type { Spec } from "../problem/spec.ts";
import { blamingTables } from "../problem/tables/coverage.ts";
import { gridWarnings, prepareSpace } from "../space/discretise.ts";
import type { MeshedProblem } from "../space/meshed-problem.ts";
import { Cancelled, type Yielder } from "../yielder.ts";
import { memoryWarnings } from "./memory.ts";
import { planRun, type SpecPlan } from "./plan.ts";
import type { SolveOptions } from "./result.ts";

type Picture = SolveOptions["picture"];

/** `planRun`, open to cancellation. */
export async function planInSlices(
  given: Spec,
  picture: Picture,
  yielder: Yielder,
): Promise<SpecPlan<MeshedProblem>> {
  // What is prepared lives as long as its spec, so that must not be the one in the result.
  const spec = { ...given };
  await yielder.perform(prepareSpace(spec));
  return blamingTables(() => planRun(spec, picture));
}

/** Plans a run and checks its grid. A cancelled run still needs a plan, for its result to describe. */
export async function prepareRun(
  spec: Spec,
  picture: Picture,
  yielder: Yielder,
): Promise<{ plan: SpecPlan<MeshedProblem>; warnings: string[] }> {
  const plan =
    (await planInSlices(spec, picture, yielder).catch(nullIfCancelled)) ??
    planRun(quickToPlan(spec), picture);
  const warnings = await yielder.perform(gridWarnings(spec)).catch(nullIfCancelled);
  return { plan, warnings: [...memoryWarnings(spec), ...(warnings ?? [])] };
}

/** The same grid and species, with nothing to average or to tabulate. */
function quickToPlan(spec: Spec): Spec {
  const { problem, grid } = spec;
  const unloaded = { reaction: "0", source: "0" };
  const species = Object.entries(problem.species ?? {}).map(([name, fields]) => [
    name,
    { ...fields, ...unloaded },
  ]);
  return {
    ...spec,
    problem: { ...problem, ...unloaded, species: problem.species && Object.fromEntries(species) },
    grid: { ...grid, sampling: "point" },
  };
}

function nullIfCancelled(error: unknown): null {
  if (error instanceof Cancelled) return null;
  throw error;
}
