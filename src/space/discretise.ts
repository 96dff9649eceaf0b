import { isPlane } from "../problem/plane.ts";
import type { Spec } from "../problem/spec.ts";
import type { Work } from "../work.ts";
import { speciesOnGrid } from "./grid/averaging.ts";
import { resolutionWarnings } from "./grid/resolution.ts";
import { scheduleWarnings } from "./grid/schedule-pulses.ts";
import { isScalarProblem } from "./line/equation.ts";
import { GeneralLine } from "./line/general-line.ts";
import { advectionWarnings } from "./line/peclet.ts";
import { ScalarLine } from "./line/scalar-line.ts";
import type { MeshedProblem } from "./meshed-problem.ts";
import { planeEquation } from "./plane/equation.ts";
import { Plane } from "./plane/plane.ts";

/** Puts a spec on its mesh. Throws an InputError if a formula has no usable value there. */
export function discretise(spec: Spec): MeshedProblem {
  if (isPlane(spec.problem)) return new Plane(spec);
  return isScalarProblem(spec.problem) ? new ScalarLine(spec) : new GeneralLine(spec);
}

/** Does the long parts of `discretise` beforehand, for this same spec object. */
export function prepareSpace(spec: Spec): Work<unknown> {
  return isPlane(spec.problem) ? planeEquation(spec) : speciesOnGrid(spec);
}

/** What may be wrong with the mesh or the step, each with its remedy. */
export function* gridWarnings(spec: Spec): Work<string[]> {
  return [
    ...(yield* resolutionWarnings(spec)),
    ...(yield* scheduleWarnings(spec)),
    ...(yield* advectionWarnings(spec)),
  ];
}
