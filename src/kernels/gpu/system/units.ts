import { type Magnitudes, sizeEstimator } from "../../../codegen/wgsl/scales.ts";
import { unknown } from "../../../formula/tree.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import { maxNorm, vectors } from "../../../numerics/vectors.ts";
import type { WindowStart } from "../kernel.ts";
import { chooseScales, speciesSizes } from "../species-scales.ts";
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

type Estimate = (magnitudes: Magnitudes) => number;

/** Chooses each window's units, from the sizes of its states and of the terms that will change them. */
export class UnitChooser {
  private readonly plan: SystemPlan;
  private readonly mesh: SystemMesh;
  private readonly isHomogeneous: boolean;
  private readonly estimates: Record<"capacity" | "diffusion" | "held" | "change", Estimate>[];

  /** `isHomogeneous` says that `species` are only the linear part of the plan's equation. */
  constructor(plan: SystemPlan, species: KernelTerms[], mesh: SystemMesh, isHomogeneous: boolean) {
    const { timeStep } = plan;
    this.plan = plan;
    this.mesh = mesh;
    this.isHomogeneous = isHomogeneous;
    this.estimates = species.map((terms) => {
      const size = sizeEstimator(terms.capacity.value);
      const capacity: Estimate = (magnitudes) => size(magnitudes) || 1;
      const [load, drift, flow, ...ends] = [terms.load, terms.drift, terms.flow, ...terms.ends].map(
        ({ value }) => sizeEstimator(value),
      );
      const ofEnds = (magnitudes: Magnitudes, isDirichlet: boolean): number[] =>
        ends.map((end, side) =>
          terms.isDirichlet[side] !== isDirichlet
            ? 0
            : end(magnitudes) * (isDirichlet ? 1 : mesh.endFactors[side]),
        );
      return {
        capacity,
        diffusion: sizeEstimator(terms.diffusion),
        held: (magnitudes) => Math.max(...ofEnds(magnitudes, true)),
        change: (magnitudes) =>
          (timeStep / capacity(magnitudes)) *
          Math.max(
            load(magnitudes),
            drift(magnitudes),
            flow(magnitudes) * mesh.gradientUnit,
            ...ofEnds(magnitudes, false),
          ),
      };
    });
  }

  /** Null if the window's states are not finite. */
  choose(start: WindowStart): { units: SpeciesUnits[]; magnitudes: Magnitudes } | null {
    const { order, timeStep } = this.plan;
    const dt = bdfFormula(order).denominator * timeStep;
    const magnitudesOf = (scales: number[]): Magnitudes => this.magnitudesOf(scales, start);
    const scales = chooseScales(this.estimates, this.sizesOf(start), magnitudesOf, start.needsRoom);
    if (!scales) return null;
    const magnitudes = magnitudesOf(scales);
    const units = this.estimates.map((estimates, species): SpeciesUnits => {
      const scale = scales[species];
      const capacity = estimates.capacity(magnitudes);
      const diffusion = estimates.diffusion(magnitudes) || 1;
      return { scale, capacity, diffusion, loadFactor: dt / capacity / scale };
    });
    return { units, magnitudes };
  }

  /**
   * At first, a species that is zero counts as large as one explicit step would make it. An estimate from its
   * formulas can be so much too large, as 1 is for exp(-E / (T + x)), that all of the species would underflow.
   */
  private sizesOf(start: WindowStart): number[] {
    const { space, order, timeStep } = this.plan;
    const sizes = speciesSizes(start.levels, space.species.length, order);
    if (this.isHomogeneous || start.needsRoom || !sizes.includes(0)) return sizes;

    const [change, loads] = vectors(space.size, 2);
    const state = start.levels.subarray(0, space.size);
    space.residual({ state, change, time: start.endTime }, timeStep, loads);
    const magnitudes = this.magnitudesOf(sizes, start);
    const mass = maxNorm(space.mesh.firstMass);
    return speciesSizes(loads, sizes.length, 1).map((load, species) => {
      const stepped = load / (mass * this.estimates[species].capacity(magnitudes));
      return sizes[species] || (Number.isFinite(stepped) ? stepped : 0);
    });
  }

  private magnitudesOf(scales: number[], { timeMagnitudes }: WindowStart): Magnitudes {
    const magnitudes: Magnitudes = { space: this.mesh.magnitudes, time: timeMagnitudes };
    for (const [species, scale] of scales.entries()) {
      magnitudes[unknown(species)] = scale;
      magnitudes[unknown(species, true)] = scale * this.mesh.gradientUnit;
    }
    return magnitudes;
  }
}
