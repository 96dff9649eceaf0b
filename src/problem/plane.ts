/** What a spec says of a plane. A `Spec` is typed as a line has it, so a plane's sizes are read through here. */
import type { Problem, Spec } from "./spec.ts";

export type Interval = [from: number, to: number];

/** A probe's place: x on a line, and [x, y] on a plane. */
export type Point = number | [x: number, y: number];

export function isPlane({ domain }: { domain?: unknown }): boolean {
  return Array.isArray(domain) && domain.some(Array.isArray);
}

/** One interval on a line, and two on a plane. */
export function intervalsOf({ domain }: Pick<Problem, "domain">): Interval[] {
  return isPlane({ domain }) ? (domain as unknown as Interval[]) : [domain];
}

/** Whether the ends of x (direction 0) or of y (direction 1) are joined. */
export function isPeriodic({ periodic }: Pick<Problem, "periodic">, direction: number): boolean {
  return periodic === true || periodic === "xy"[direction];
}

/** The elements in each direction: one number on a line, and two on a plane. */
export function elementCounts({ problem, grid }: Pick<Spec, "problem" | "grid">): number[] {
  const given = [grid.elements].flat();
  return intervalsOf(problem).map((_, direction) => given[direction] ?? given[0]);
}

/** How many nodes a result lists. */
export function listedNodes(spec: Pick<Spec, "problem" | "grid">): number {
  return elementCounts(spec).reduce((product, elements) => product * (elements + 1), 1);
}
