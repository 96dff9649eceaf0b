import type { Relaxation, Update } from "../problem/spec.ts";
import type { Coarse } from "./coarse-factor.ts";

/** All that the convergence of one mode depends on, besides its eigenvalue. */
export interface Scheme {
  coarse: Coarse;
  update: Update;
  /** q, of the fine propagator BDFq. */
  order: number;
  /** J. */
  stepsPerWindow: number;
  /** The equal steps of the coarse propagator in a window; 1 unless given. */
  coarseSteps?: number;
  /** `FCF` sweeps once more before each iteration; `F` unless given. */
  relaxation?: Relaxation;
  /** The complex poles of the `fitted` propagator; 8 unless given. */
  poles?: number;
}

/** A range of z = tau * lambda. */
export interface Spectrum {
  smallest: number;
  largest: number;
}
