import { unknown } from "../../../formula/tree.ts";
import { type Magnitudes, sizeEstimator } from "../../../formula/wgsl-scales.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import { maxNorm } from "../../../numerics/vectors.ts";
import type { Windows } from "../../../parareal/windows.ts";
import { powerAbove } from "../columns.ts";
import type { WindowStart } from "../fine-program.ts";
import type { SystemMesh } from "./mesh-table.ts";
import type { KernelTerms } from "./trees.ts";

/**
 * How far below 1 a species' starting values may be put, to leave them room to grow: at first, and after a
 * failure. A product of several such species must still keep its low half within f32's range.
 */
const ROOM = { first: 2 ** 10, afterFailure: 2 ** 16 };
/** For a species that is zero and that nothing seems to feed. Should it grow after all, it overflows and is tried again. */
const IDLE_SCALE = 2 ** -300;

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
    const scales = this.scalesFor(start);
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

  private scalesFor(start: WindowStart): number[] | null {
    const { estimates } = this;
    const given = this.magnitudesOf([], start);
    const sizes = estimates.map(({ held }, species) =>
      Math.max(this.sizeOf(start.levels, species), held(given)),
    );
    if (!sizes.every(Number.isFinite)) return null;

    const known = this.magnitudesOf(sizes.map(powerAbove), start);
    let scales = sizes.map((size, species) => {
      const change = estimates[species].change(known);
      // The change is only a guess, so at first it may not push known values out of sight.
      if (start.needsRoom) return powerAbove(Math.max(change, ROOM.afterFailure * size));
      return powerAbove(Math.max(size, Math.min(change, ROOM.first * size || change)));
    });
    // A species that starts at zero may be fed by another that does.
    for (let round = 1; round < scales.length && scales.includes(0); round++) {
      const fed = this.magnitudesOf(scales, start);
      scales = scales.map((scale, species) => scale || powerAbove(estimates[species].change(fed)));
    }
    const fallback = start.needsRoom ? Math.max(...scales) || 1 : IDLE_SCALE;
    return scales.map((scale) => scale || fallback);
  }

  private sizeOf(levels: Float64Array, species: number): number {
    const count = this.estimates.length;
    const nodes = levels.length / (this.order * count);
    let size = 0;
    for (let at = species * nodes; at < levels.length; at += count * nodes)
      size = Math.max(size, maxNorm(levels.subarray(at, at + nodes)));
    return size;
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
