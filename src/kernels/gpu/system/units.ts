import { type Magnitudes, type SizeEstimate, sizeEstimator } from "../../../codegen/wgsl/scales.ts";
import type { Expression } from "../../../formula/tree.ts";
import { maxNorm, vectors } from "../../../numerics/vectors.ts";
import type { WindowStart } from "../kernel.ts";
import { chooseScales, estimatesOf, magnitudesOf, speciesSizes } from "../species-scales.ts";
import type { SystemMesh } from "./mesh-table.ts";
import type { SystemPlan } from "./program.ts";
import type { KernelTerms } from "./trees.ts";

/** The units of one species in one window. */
export interface SpeciesUnits {
  /** The power of two by which its values are divided. */
  scale: number;
  /** About the size of its capacity, exactly so if that is constant, and of its diffusion. */
  capacity: number;
  diffusion: number;
  /** Takes a load to the change that it makes in a step, in those units. */
  loadFactor: number;
}

/**
 * Gives the function that chooses a window's units, from the sizes of its states and of the terms that will change
 * them; null if the states are not finite. `isHomogeneous`: `species` are only the linear part of the plan's equation.
 */
export function unitChooser(
  { space, order, timeStep, dt }: SystemPlan,
  species: KernelTerms[],
  mesh: SystemMesh,
  isHomogeneous: boolean,
): (start: WindowStart) => { units: SpeciesUnits[]; magnitudes: Magnitudes } | null {
  const capacities = species.map(({ capacity }) => sizeOrOne(capacity.value));
  const diffusions = species.map(({ diffusion }) => sizeOrOne(diffusion));
  const estimates = species.map(({ load, drift, flow, ends, isDirichlet }, s) => {
    const terms = [
      { value: load.value, weight: 1 },
      { value: drift.value, weight: 1 },
      { value: flow.value, weight: mesh.gradientUnit },
      ...ends.map(({ value }, side) => ({ value, weight: isDirichlet[side] ? null : mesh.endFactors[side] })),
    ];
    return estimatesOf(terms, timeStep, capacities[s]);
  });

  /**
   * At first, a species that is zero counts as large as one explicit step would make it. An estimate from its
   * formulas can be so much too large, as 1 is for exp(-E / (T + x)), that all of the species would underflow.
   */
  const sizesOf = (start: WindowStart): number[] => {
    const sizes = speciesSizes(start.levels, species.length, order);
    if (isHomogeneous || start.needsRoom || !sizes.includes(0)) return sizes;

    const [change, loads] = vectors(space.size, 2);
    const state = start.levels.subarray(0, space.size);
    space.residual({ state, change, time: start.endTime }, timeStep, loads);
    const magnitudes = magnitudesOf(sizes, mesh, start);
    const mass = maxNorm(space.mesh.firstMass);
    return speciesSizes(loads, sizes.length, 1).map((load, s) => {
      const stepped = load / (mass * capacities[s](magnitudes));
      return sizes[s] || (Number.isFinite(stepped) ? stepped : 0);
    });
  };

  return (start) => {
    const scales = chooseScales(estimates, sizesOf(start), mesh, start);
    if (!scales) return null;
    const magnitudes = magnitudesOf(scales, mesh, start);
    const units = scales.map((scale, s) => {
      const capacity = capacities[s](magnitudes);
      return { scale, capacity, diffusion: diffusions[s](magnitudes), loadFactor: dt / capacity / scale };
    });
    return { units, magnitudes };
  };
}

function sizeOrOne(tree: Expression): SizeEstimate {
  const size = sizeEstimator(tree);
  return (magnitudes) => size(magnitudes) || 1;
}
