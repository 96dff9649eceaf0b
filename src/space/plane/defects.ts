/** Finds where a plane's formulas have no value, and says so in the user's names. */

import { InputError } from "../../errors.ts";
import { pointEvaluator } from "../../formula/evaluate.ts";
import { unknown } from "../../formula/tree.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import { brief } from "../../problem/limits.ts";
import { PLANE_SIDES, type PlaneSide } from "../../problem/species.ts";
import type { Defect } from "../discretisation.ts";
import type { GivenSpecies } from "../grid/sampled-formulas.ts";
import { GUARD_REMEDY } from "../line/defects.ts";
import { type PlaneMesh, sideNodes } from "./mesh.ts";

/** `rates` has, for each entry, its Dirichlet value or its loads. */
export function findDefect(
  mesh: PlaneMesh,
  given: GivenSpecies[],
  rates: Float64Array,
  state: Float64Array,
  time: number,
): Defect | null {
  const bad = undefinedEntry(mesh, given, rates, state, time);
  if (!bad) return null;
  const whose = given.length > 1 ? ` of ${bad.species.typed.name}` : "";
  const what = bad.side ? `${bad.side} side's value` : "reaction or source";
  const held = given.map(
    ({ typed }, other) => `, ${typed.name} = ${brief(state[other * mesh.nodes + bad.node])}`,
  );
  const cause = `The ${what}${whose} is not finite for ${bad.place}${held.join("")}`;
  return { kind: "non-finite", cause, remedy: GUARD_REMEDY };
}

/** Throws an InputError if a state that was sampled from the formulas under `key` has an entry that is not finite. */
export function requireFinite(
  mesh: PlaneMesh,
  given: GivenSpecies[],
  key: "initial" | "exact",
  state: Float64Array,
  time: number,
): void {
  const bad = undefinedEntry(mesh, given, state, state, time);
  if (!bad) return;
  const { typed } = bad.species;
  const isPinned = bad.side && typed[bad.side]?.type === "dirichlet";
  const path = bad.side && isPinned ? `${typed.pathOf(bad.side)}.value` : typed.pathOf(key);
  const place = `${bad.place}${time === 0 && !isPinned ? "" : `, t = ${brief(time)}`}`;
  throw new InputError(path, `gives ${bad.value} at ${place}; it must be finite there`);
}

/** The first value that is not finite. `side` is one through its node whose formula has no value there. */
function undefinedEntry(
  mesh: PlaneMesh,
  given: GivenSpecies[],
  values: Float64Array,
  state: Float64Array,
  time: number,
): { species: GivenSpecies; node: number; value: number; place: string; side?: PlaneSide } | null {
  if (Number.isFinite(maxNorm(values))) return null;
  const entry = values.findIndex((value) => !Number.isFinite(value));
  const [species, node] = [given[Math.floor(entry / mesh.nodes)], entry % mesh.nodes];
  const [x, y] = [mesh.coordinates.x[node], mesh.coordinates.y[node]];
  const names = ["x", "y", "t", ...given.map((_, other) => unknown(other))];
  const inputs = [x, y, time, ...given.map((_, other) => state[other * mesh.nodes + node])];
  const side = PLANE_SIDES.find((name, index) => {
    const { first, stride, count } = sideNodes(mesh, index);
    const along = (node - first) / stride;
    const holdsNode = Number.isInteger(along) && along >= 0 && along < count;
    return holdsNode && !Number.isFinite(pointEvaluator(species.formulas[name], names)(...inputs));
  });
  return { species, node, side, value: values[entry], place: `x = ${brief(x)}, y = ${brief(y)}` };
}
