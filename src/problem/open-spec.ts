/** A spec may leave its mesh, its steps and its windows for the solver to choose. */
import type { Spec } from "./spec.ts";

type Grid = Partial<Pick<Spec["grid"], "nodes" | "steps" | "schedule" | "tolerance">> & {
  elements?: unknown;
};

export const DEFAULT_TOLERANCE = 1e-3;

export function isMeshOpen({ elements, nodes }: Grid): boolean {
  return elements === undefined && !Array.isArray(nodes);
}

export function areStepsOpen({ steps, schedule }: Grid): boolean {
  return steps === undefined && !schedule;
}

/**
 * A spec as written, with only its problem and output left, and `tolerance` if there is one.
 * Nodes that say where the body ends go on doing so.
 */
export function withoutGrid(written: object, tolerance?: unknown): Record<string, unknown> {
  const {
    grid,
    parareal: _,
    ...rest
  } = written as { problem?: { domain?: unknown }; grid?: Grid; parareal?: object };
  const nodes = rest.problem && rest.problem.domain == null ? grid?.nodes : undefined;
  return {
    ...rest,
    ...(Array.isArray(nodes) && { problem: { ...rest.problem, domain: [nodes[0], nodes.at(-1)] } }),
    grid: { tolerance, ...(typeof nodes === "string" && { nodes }) },
  };
}

/** Whether anything is left to choose, or a tolerance to check. */
export function isOpen({ grid, parareal }: { grid: Grid; parareal: { stepsPerWindow?: number } }): boolean {
  const areWindowsOpen = parareal.stepsPerWindow === undefined && !grid.schedule;
  return isMeshOpen(grid) || areStepsOpen(grid) || areWindowsOpen || grid.tolerance !== undefined;
}
