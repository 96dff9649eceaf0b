/** The edits that turn a line into a plane, and back. A term that the other cannot take stays, to be explained. */
import { isMeshOpen } from "../../problem/open-spec.ts";
import { type Interval, intervalsOf, isPeriodic, isPlane } from "../../problem/plane.ts";
import type { Problem, Spec } from "../../problem/spec.ts";
import { type Edits, valueAt, type WrittenSpec } from "../solve/written-spec.ts";

/** Meshes on which most problems run in a moment. */
const USUAL_ELEMENTS = { line: 256, plane: 48 };
const INSULATED = { type: "neumann", value: "0" };

/** The form's problem, which may have mistakes. */
export const problemIn = (contents: WrittenSpec): Problem => contents.problem as Problem;

export const holdsPlane = (contents: WrittenSpec): boolean => isPlane(problemIn(contents));

/** A square with insulated bottom and top, whose solution is at first the line's. `spec` is the last valid one. */
export function toPlane(contents: WrittenSpec, spec: Spec): Edits {
  const given = (path: string): unknown => valueAt(contents, path);
  const [[from, to]] = intervalsOf(spec.problem);
  const interval = given("problem.domain") ?? [from, to];
  return {
    "problem.domain": [interval, interval],
    "problem.geometry": null,
    "problem.periodic": given("problem.periodic") ? "x" : null,
    "problem.bottom": given("problem.bottom") ?? INSULATED,
    "problem.top": given("problem.top") ?? INSULATED,
    "grid.elements": isMeshOpen(spec.grid) ? null : USUAL_ELEMENTS.plane,
    "grid.scheme": "fd",
    "grid.nodes": null,
    "grid.sampling": null,
    ...(given("parareal.coarse") === "fitted" && { "parareal.coarse": "lobatto2" }),
    ...(given("parareal.start") === "runge-kutta" && { "parareal.start": "extrapolated" }),
    "output.probes": spec.output?.probes?.map((point) => [[point].flat()[0], (from + to) / 2]) ?? null,
  };
}

export function toLine(contents: WrittenSpec, spec: Spec): Edits {
  return {
    "problem.domain": valueAt(contents, "problem.domain.0") as Interval,
    "problem.periodic": isPeriodic(problemIn(contents), 0) || null,
    "grid.elements": isMeshOpen(spec.grid) ? null : USUAL_ELEMENTS.line,
    "output.probes": spec.output?.probes?.map((point) => [point].flat()[0]) ?? null,
  };
}
