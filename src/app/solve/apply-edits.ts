import { isPlane } from "../../problem/plane.ts";
import { parseSpec } from "../../problem/spec.ts";
import { hasEnd, PLANE_SIDES } from "../../problem/species.ts";
import { PARAMETERS, readParameters, splitList } from "./parameter-list.ts";
import { type Edits, valueAt, type WrittenSpec, withEdits, writtenSpec } from "./written-spec.ts";

export const NODES = "grid.nodes";

/** The form as a link holds it. */
export interface FormState {
  spec: WrittenSpec;
  /** What the spec cannot hold: edits that have a mistake, and conditions on ends that are not there. */
  pending: Edits;
}

/** Throws an InputError unless the edits make a valid spec. */
export function applyEdits(spec: WrittenSpec, edits: Edits): FormState {
  const edited = withListsRead(withEdits(spec, edits));
  // Kept, since an end comes back with the geometry, and in typing "0.5" a sphere passes through 0.
  const absent = absentEnds(edited);
  return {
    spec: writtenSpec(without(edited, absent)),
    pending: Object.fromEntries(absent.map((path) => [path, valueAt(edited, path)])),
  };
}

/** The nodes that this text lists; null if it is a formula. */
export function listedNodes(text: string): string[] | null {
  const items = splitList(text.replace(/^\s*\[(.*)\]\s*$/, "$1"), /,/);
  return items.length > 1 ? items : null;
}

function withListsRead(spec: WrittenSpec): WrittenSpec {
  const [parameters, nodes] = [valueAt(spec, PARAMETERS), valueAt(spec, NODES)];
  return withEdits(spec, {
    ...(typeof parameters === "string" && { [PARAMETERS]: readParameters(parameters) }),
    ...(typeof nodes === "string" && { [NODES]: listedNodes(nodes) ?? nodes }),
  });
}

/** The paths of the conditions that are given for a ring's ends or for a centre, and of a plane's on a line. */
function absentEnds(spec: WrittenSpec): string[] {
  const species = Object.keys(valueAt(spec, "problem.species") ?? {});
  const owners = ["problem", ...species.map((name) => `problem.species.${name}`)];
  const pathsOf = (sides: readonly string[]): string[] =>
    sides.flatMap((side) => owners.map((owner) => `${owner}.${side}`)).filter((path) => valueAt(spec, path));
  const ofPlane = isPlane({ domain: valueAt(spec, "problem.domain") })
    ? []
    : pathsOf(["bottom", "top", "paint"]);
  if (!valueAt(spec, "problem.periodic") && !valueAt(spec, "problem.geometry")) return ofPlane;
  const { problem } = parseSpec(without(spec, [...pathsOf(PLANE_SIDES), ...ofPlane]));
  return [...new Set([...pathsOf(PLANE_SIDES.filter((side) => !hasEnd(problem, side))), ...ofPlane])];
}

function without(spec: WrittenSpec, paths: string[]): WrittenSpec {
  return withEdits(spec, Object.fromEntries(paths.map((path) => [path, null])));
}
