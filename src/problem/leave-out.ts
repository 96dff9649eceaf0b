/** The first remedy for a grid that fails or is warned about: to leave that part of it to the solver. */
import { areStepsOpen, isMeshOpen } from "./open-spec.ts";
import type { Spec } from "./spec.ts";

export type GridPart = "mesh" | "steps" | "windows";

/** Only whether it has a list of nodes or a schedule matters. */
type Grid = { nodes?: unknown; schedule?: unknown };

const PURPOSE = "for the solver to choose";
const OFFER = new RegExp(`Leave out (.+?) ${PURPOSE}.*?, or (.)`);

function fieldsOf(part: GridPart, { nodes, schedule }: Grid): string[] {
  if (part === "mesh") return Array.isArray(nodes) ? ["grid.nodes", "grid.elements"] : ["grid.elements"];
  const equal = part === "steps" ? ["grid.steps"] : ["parareal.stepsPerWindow"];
  return schedule ? ["grid.schedule", "grid.steps", "parareal.stepsPerWindow"] : equal;
}

/** Offers to leave out those parts of the grid, and then the `remedy` that keeps them. */
export function leaveOutOr(grid: Grid, parts: GridPart[], remedy: string): string {
  const fields = [...new Set(parts.flatMap((part) => fieldsOf(part, grid)))];
  const listed = fields.join(", ").replace(/, (?=\S+$)/, " and ");
  // The nodes may be all that says where the body ends.
  const domain = fields.includes("grid.nodes") ? " (with the ends in problem.domain)" : "";
  return `Leave out ${listed} ${PURPOSE}${domain}, or ${remedy[0].toLowerCase()}${remedy.slice(1)}`;
}

/** A warning about a chosen grid, without its offer to leave out what `spec` has left out already. */
export function withoutMootOffer(warning: string, { grid, parareal }: Spec): string {
  return warning.replace(OFFER, (offer, fields: string, initial: string) => {
    const isGiven =
      (fields.includes("grid.elements") && !isMeshOpen(grid)) ||
      (fields.includes("grid.steps") && !areStepsOpen(grid)) ||
      (fields.includes("stepsPerWindow") && parareal.stepsPerWindow !== undefined);
    return isGiven ? offer : initial.toUpperCase();
  });
}
