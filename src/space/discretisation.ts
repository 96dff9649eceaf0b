import type { Pole } from "../numerics/complex.ts";
import type { RationalFunction } from "../numerics/stability.ts";
import type { Work } from "../work.ts";

/**
 * An equation with space discretised and time left continuous:
 *
 *     M(u, t) u' = R(u, t)
 *
 * This is all that the steppers and the iteration know of a problem. A state is a flat vector that
 * lists the species one after another, in blocks of equal length.
 */
export interface Discretisation extends Equations {
  /** The length of a state. */
  readonly size: number;
  readonly species: readonly string[];
  /** Whether R is affine in u and M does not depend on u, so that one exact solve finishes a step. */
  readonly isLinear: boolean;
  /** Whether M and dR/du are the same for all u and t, so that a matrix is factored once. */
  readonly hasFixedJacobian: boolean;

  /** The L2 norm of one species' block, whatever the size of its values. */
  speciesNorm(values: Float64Array): number;
  /** The same equations with no generated kernel, where its own may use one. */
  readonly plain?: Equations;
  /** Gives the Dirichlet entries their values at `time`. */
  imposeDirichlet(state: Float64Array, time: number): void;
  /** The state at t = 0. */
  initialState(): Float64Array;

  /** Where the Jacobian's eigenvalues may lie, off the axis of pure decay. Without it, they lie on that axis. */
  spectrumAt?(state: Float64Array, time: number): SpectrumBounds;
  /** `spectrumAt` in parts, where it may take long. */
  spectrumInParts?(state: Float64Array, time: number): Work<SpectrumBounds>;
  /** A faster form of `rationalMap` in stepping/, or null for poles that it does not take. */
  tunedRationalMap?(poles: Pole[], dt: number): RationalMap | null;
  /** A coarse step with this stability function that is far cheaper than an implicit step; null if there is none. */
  splitStep?(stability: RationalFunction, dt: number): SplitStep | null;
  /**
   * Shortens a Newton correction wherever it would leave the state's branch of a formula. Returns whether
   * the method must go on, however small the correction was.
   */
  confine?(state: Float64Array, correction: Float64Array, time: number): boolean;
  /** Why the equation has no meaning at this state and time; null if it has one. */
  defectAt?(state: Float64Array, time: number): Defect | null;
}

/** What Newton's method needs of a discretisation. */
export interface Equations {
  /** out = dt R(state) - M(state) change. A Dirichlet entry gets what the state lacks of its value. */
  residual(stage: Stage, dt: number, out: Float64Array): void;
  /** `weights` is a square matrix, stored by rows, with a row for each stage. */
  stageSolver(weights: Float64Array, dt: number, terms?: LinearisedTerms): StageSolver;
}

/** A point at which an implicit step evaluates the equation. */
export interface Stage {
  state: Float64Array;
  /** What the step takes for dt u'. */
  change: Float64Array;
  time: number;
}

/** `transport` leaves the reaction out of the Jacobian, for a step that takes it explicitly. */
export type LinearisedTerms = "all" | "transport";

/**
 * Solves Newton's equations for all stages of an implicit step at once. With A_s the derivative of
 * stage s's residual by its state, they are
 *
 *     M_s sum_j weights_sj x_j - A_s x_s = b_s        and x = b at a Dirichlet entry.
 */
export interface StageSolver {
  /** An inexact solve only shrinks the residual, so even a linear step repeats it. */
  readonly isInexact?: boolean;
  /** Linearises at these stages. They must stay as they are until the last solve with this matrix. */
  factorInParts(stages: readonly Stage[]): Work<void>;
  /** Turns b into x in place, with one vector a stage. */
  solveInParts(values: Float64Array[]): Work<void>;
  /** Whether the matrix has a negative pivot: the reaction grows faster than the step can follow. */
  isIndefinite?(): boolean;
}

/** The real part of a sum of poles, as a function of A = -dt M^-1 dR/du. It acts on changes, with zero boundary values. */
export interface RationalMap {
  /** Takes the Jacobian at this state and time. */
  lineariseInParts(state: Float64Array, time: number): Work<void>;
  /** From levels to levels, each one after another; `out` may be `levels`. Returns the sum of out's magnitudes. */
  applyInParts(levels: Float64Array, out: Float64Array): Work<number>;
}

/**
 * A step that takes the equation's terms one after another, from `state` at `from` to `out` at `to`. `out` may be
 * `state`, and its Dirichlet entries are left to the caller. Returns the sum of out's magnitudes.
 */
export type SplitStep = (state: Float64Array, from: number, to: number, out: Float64Array) => Work<number>;

/** Rates per unit of time, none of them negative. */
export interface SpectrumBounds {
  /** How fast the reaction can make a mode decay, and how fast anything can make one grow. */
  decay: number;
  growth: number;
  /** How fast the reaction can turn a mode: the largest imaginary part of its eigenvalues. */
  rotation: number;
  /** The largest b^2 / (a c). Under advection, a mode that decays at the rate r turns at up to sqrt(drift r). */
  drift: number;
  /** dr/du where the state is largest, if the reaction pushes that value further from zero; otherwise 0. */
  peakGrowth: number;
}

/** Two halves of a message, as in "The diffusion is negative at x = 0.3" and "Keep it positive". */
export interface Defect {
  /** `non-finite`: a formula has no value. `ill-posed`: a coefficient has the wrong sign. */
  kind: "non-finite" | "ill-posed";
  cause: string;
  remedy: string;
}

/** The part of a state that a picture keeps: every `stride`th node, and the last. */
export interface Thinning {
  stride: number;
  /** Their positions. */
  x: Float64Array;
  /** On a plane, likewise in y. There x runs fastest. */
  strideY?: number;
  y?: Float64Array;
  /** Their places in a state: all those of the first species, then those of the next. */
  entries: Uint32Array;
}
