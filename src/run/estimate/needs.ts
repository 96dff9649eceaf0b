import { grouped } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import type { GridNeed } from "../result.ts";
import { partsNeeded } from "./extrapolate.ts";
import { countsOf, finer } from "./grids.ts";

/** Unless an accuracy is named, the estimate plans for so many powers of ten below the present error. */
const DECADES = 3;
/** The share of the solution's size below which rounding, and no longer the grid, sets the error. */
export const ROUNDING = 1e-13;
/** A grid misleads if the share of the range that it leaves is this many times its L2 error, and above this share. */
const MISLEADING = { factor: 10, share: 1e-3 };

/** An error, and the power of the spacing by which it falls. */
export interface Trend {
  error: number;
  order: number;
  /** How many times larger than its trend the error may be on a finer grid. */
  worstCase: number;
}

/**
 * The grid for each wanted error. Its counts are whole multiples of the spec's, so that a layer's face
 * stays on a node, and a switch or a table's point on a step.
 */
export function gridNeeds(spec: Spec, mesh: Trend, step: Trend, size: number, accuracy?: number): GridNeed[] {
  const wanted = accuracy === undefined ? decadesBelow(mesh.error + step.error) : [accuracy];
  return wanted
    .filter((error) => error > ROUNDING * size)
    .map((error) => {
      // Each may take half, and whatever the other leaves.
      const parts = (refined: Trend, other: Trend): number => {
        const allowed = error - Math.min(other.error, error / 2);
        return refined.error > allowed
          ? partsNeeded(refined.worstCase * refined.error, refined.order, allowed)
          : 1;
      };
      const [meshParts, stepParts] = [parts(mesh, step), parts(step, mesh)];
      const elements = countsOf(spec, "mesh").map((count) => count * meshParts);
      const withMesh = finer(spec, "mesh", meshParts);
      return {
        error,
        elements: elements.length > 1 ? [elements[0], elements[1]] : elements[0],
        steps: spec.grid.steps * stepParts,
        isAllowed: withMesh !== null && finer(withMesh, "step", stepParts) !== null,
      };
    });
}

/** Whether a grid meets its L2 error only because of the problem's units, or because that looks at the end time alone. */
export function isMisleading({ error, shareOfRange = 0 }: GridNeed): boolean {
  return shareOfRange > Math.max(MISLEADING.factor * error, MISLEADING.share);
}

function decadesBelow(error: number): number[] {
  const first = Math.ceil(Math.log10(error)) - 1;
  return error > 0 ? Array.from({ length: DECADES }, (_, k) => Number(`1e${first - k}`)) : [];
}

/** "1,200 elements and 400 steps". */
export function describeNeed({ elements, steps, isAllowed }: GridNeed): string {
  const grid = `${[elements].flat().map(grouped).join(" x ")} elements and ${grouped(steps)} steps`;
  return isAllowed ? grid : `${grid}, which is past the limits`;
}
