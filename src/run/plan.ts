import { builtInWith } from "../numerics/stability.ts";
import { FrameLayout } from "../parareal/frames.ts";
import type { RunPlan } from "../parareal/plan.ts";
import { Windows } from "../parareal/windows.ts";
import type { Spec } from "../problem/spec.ts";
import { missingTableData } from "../problem/tables/coverage.ts";
import { discretise } from "../space/discretise.ts";
import { ScalarLine } from "../space/line/scalar-line.ts";
import type { MeshedProblem } from "../space/meshed-problem.ts";
import { Output } from "./output.ts";
import type { SolveOptions } from "./result.ts";

/** A film of a plane is thinned until it has no more values than this: it is copied for every iteration. */
export const MOST_FILM_VALUES = 2 ** 23;

export interface SpecPlan<Space extends MeshedProblem> extends RunPlan<Space> {
  output: Output;
}

/** Puts a spec on its mesh, and cuts its steps into windows. */
export function planRun(spec: Spec, picture?: SolveOptions["picture"]): SpecPlan<MeshedProblem> {
  return planOn(discretise(spec), spec, picture);
}

/** `planRun` for a spec that is known to be one of the paper's kind, as a benchmark's are. */
export function planScalarRun(spec: Spec, picture?: SolveOptions["picture"]): SpecPlan<ScalarLine> {
  return planOn(new ScalarLine(spec), spec, picture);
}

function planOn<Space extends MeshedProblem>(
  space: Space,
  { problem, grid, parareal, output: wanted }: Spec,
  picture: SolveOptions["picture"],
): SpecPlan<Space> {
  const { coarse } = parareal;
  // R alone leaves open how a reaction is stepped, so a built-in method's R stands for that method.
  const method = { ...parareal, coarse: (typeof coarse === "object" && builtInWith(coarse)) || coarse };
  const windows = new Windows(problem.endTime, grid.schedule ?? grid.steps, method);
  const initial = space.initialState();
  const history = new Float64Array(method.order * space.size);
  for (let level = 0; level < method.order; level++) {
    const isExact = level > 0 && method.start === "exact";
    history.set(isExact ? space.exactState(windows.time(-level)) : initial, level * space.size);
  }
  const layout = picture ? layOutPicture(space, windows, picture) : null;
  const output = new Output(space, windows, wanted);
  return {
    space,
    spaces: [space],
    order: method.order,
    jobs: windows.jobs,
    method,
    windows,
    history,
    layout,
    output,
    recordings: layout ? [...output.recordings, layout.recording] : output.recordings,
    missingData: missingTableData,
  };
}

function layOutPicture(
  space: MeshedProblem,
  windows: Windows,
  { columns, rows }: NonNullable<SolveOptions["picture"]>,
): FrameLayout {
  const layout = new FrameLayout(windows, rows, space.thin(columns));
  const { x, y } = layout.thinning;
  const intervals = Math.max(x.length, y?.length ?? 0) - 1;
  const fits = !y || intervals === 1 || layout.rows * layout.columns <= MOST_FILM_VALUES;
  return fits ? layout : layOutPicture(space, windows, { columns: intervals - 1, rows });
}
