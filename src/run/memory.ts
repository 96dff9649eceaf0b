import { separate } from "../formula/separate.ts";
import { leaveOutOr } from "../problem/leave-out.ts";
import { windowCount } from "../problem/limits.ts";
import { isPlane, listedNodes } from "../problem/plane.ts";
import type { Spec } from "../problem/spec.ts";
import { parseFormulas, speciesNames } from "../problem/species.ts";

const GIGABYTE = 1e9;
/** In states: the vectors of Newton's method and the kernels, and on a plane those of GMRES. */
const WORKING_STATES = { line: 60, plane: 40 };
/** The usual number of a fitted propagator's poles, each of which keeps a matrix. */
const POLES = 8;

/** It needs only the spec, so that it can be given before anything is allocated. */
export function memoryWarnings(spec: Spec): string[] {
  const gigabytes = bytesNeeded(spec) / GIGABYTE;
  if (gigabytes < 1) return [];
  return [
    `This run needs about ${Number(gigabytes.toPrecision(2))} GB of memory. ` +
      `${leaveOutOr(spec.grid, ["mesh", "windows"], "lower grid.elements or parareal.order, or raise parareal.stepsPerWindow")}.`,
  ];
}

/** A rough count of what the host holds at once. */
export function bytesNeeded(spec: Spec): number {
  const { problem, grid, parareal } = spec;
  const { order, coarse, stepsPerWindow } = parareal;
  const species = speciesNames(problem).length;
  const formulas = speciesNames(problem).map((_, index) => parseFormulas(problem, index));
  // The iterate, the fine results and the coarse predictions.
  const edges = 3 * order * (windowCount(grid.steps, stepsPerWindow, order) + 1);
  // The host and the kernel each hold the tabulated parts of the formulas.
  const columns = 2 * separate(formulas.flatMap(({ reaction, source }) => [reaction, source])).space.length;

  // A matrix has a square block at each node, with a row for each stage and species.
  const startingStages = order === 1 ? 0 : order <= 3 ? 2 : 3;
  const starting = parareal.start === "extrapolated" ? order - 1 : startingStages ** 2;
  const coarseMatrices = 4 * (coarse === "fitted" ? POLES : parareal.update === "II" ? order : 1);
  const perSpecies = isPlane(problem)
    ? WORKING_STATES.plane * Math.max(starting, 1) + (2 * starting + 2) * species
    : WORKING_STATES.line + (problem.periodic ? 5 : 3) * (starting + coarseMatrices + 1) * species;
  return Float64Array.BYTES_PER_ELEMENT * listedNodes(spec) * (columns + species * (edges + perSpecies));
}
