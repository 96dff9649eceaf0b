import { unknown } from "../../../formula/tree.ts";
import { type Magnitudes, sizeEstimator } from "../../../formula/wgsl-scales.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import type { Windows } from "../../../parareal/windows.ts";
import type { WindowStart } from "../fine-program.ts";
import { chooseScales, speciesSizes } from "../species-scales.ts";
import type { SystemMesh } from "./mesh-table.ts";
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
  private readonly mesh: SystemMesh;
  private readonly dt: number;
  private readonly order: number;
  private readonly estimates: Record<"capacity" | "diffusion" | "held" | "change", Estimate>[];

  constructor(species: KernelTerms[], mesh: SystemMesh, { order, timeStep }: Windows) {
    this.mesh = mesh;
    this.order = order;
    this.dt = bdfFormula(order).denominator * timeStep;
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
    const { estimates, order } = this;
    const sizes = speciesSizes(start.levels, estimates.length, order);
    const scales = chooseScales(estimates, sizes, (own) => this.magnitudesOf(own, start), start.needsRoom);
    if (!scales) return null;
    const magnitudes = this.magnitudesOf(scales, start);
    const units = this.estimates.map((estimates, species): SpeciesUnits => {
      const scale = scales[species];
      const capacity = estimates.capacity(magnitudes);
      const diffusion = estimates.diffusion(magnitudes) || 1;
      return { scale, capacity, diffusion, loadFactor: this.dt / capacity / scale };
    });
    return { units, magnitudes };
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
