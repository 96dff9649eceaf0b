import type { Point } from "../problem/plane.ts";
import type { Discretisation, Thinning } from "./discretisation.ts";

/** A spec on its mesh: a discretisation, with what it takes to forecast a run and to report one. */
export interface MeshedProblem extends Discretisation {
  /** The position of every node in a result. On a plane, those along each axis. */
  readonly x: Float64Array;
  readonly y?: Float64Array;
  /** The largest |b| h / 2a. */
  readonly cellPeclet: number;
  /** Whether the Jacobian is that of diffusion alone, and the same throughout the run. */
  readonly isPureDiffusion: boolean;

  /** The extreme decay rates of the diffusion at t = 0. */
  diffusionRange(): { smallest: number; largest: number };
  /** One species' block as a result lists it: a value for each node, with x running fastest. */
  listed(values: Float64Array): number[];
  /** The nodes around a point, with the weights that interpolate linearly between them. */
  interpolationAt(point: Point): { nodes: number[]; weights: number[] };
  /** About `count` nodes in each direction, evenly spread. */
  thin(count: number): Thinning;
  /** The spec's `exact` formula, discretised as the initial state is. The spec must have one. */
  exactState(time: number): Float64Array;
  /** The L2 distance of a state from the exact solution's nodal values at the end time; null without one. */
  exactError(state: Float64Array): number | null;
}
