import type { Update } from "../problem/spec.ts";
import type { Coarse } from "./coarse-factor.ts";

/** All that the convergence of one mode depends on, besides its eigenvalue. */
export interface Scheme {
  coarse: Coarse;
  update: Update;
  /** q, of the fine propagator BDFq. */
  order: number;
  /** J. */
  stepsPerWindow: number;
}

/** A range of z = tau * lambda. */
export interface Spectrum {
  smallest: number;
  largest: number;
}
