import { maxNorm } from "../../numerics/vectors.ts";

/** One end of the domain. */
export interface End {
  node: number;
  dirichlet: boolean;
  /** The Robin coefficient, in the units of `System.lower`; 0 at other ends. */
  robinCoefficient: number;
  /** The value of u at a Dirichlet end; elsewhere the flux, in the units of a row. */
  value(time: number): number;
}

/** The reaction and the source together: g(u, x, t) = r + f. */
export interface Forcing {
  /** Whether g is affine in u, so that one solve finishes a step. */
  linear: boolean;
  /** Whether dg/du is the same for all u and t, so that a matrix is factored once. */
  fixedSlope: boolean;
  /** Writes g at every node. */
  values(u: Float64Array, time: number, out: Float64Array): void;
  /** Writes dg/du at every node, 0 where it does not exist. */
  slopes(u: Float64Array, time: number, out: Float64Array): void;
}

/**
 * The semi-discrete equation M u' + K u = M g + flux, each row multiplied by 6/h.
 * M then has the rows (m, 6 - 2m, m), or (3 - m, m) at an end, and K acts on first differences:
 * (K u)_i = lower_i (u_i - u_(i-1)) + upper_i (u_i - u_(i+1)). Assembled, its diagonal would swallow the mass.
 */
export interface System {
  nodes: number;
  spacing: number;
  /** m: 1 for finite elements, 0 for finite differences. */
  massCoupling: number;
  lower: Float64Array;
  upper: Float64Array;
  ends: [End, End];
  forcing: Forcing;
}

/** out = M load - dt K state + dt flux(time); a Dirichlet row gets what `state` lacks of its value. */
export function residual(
  system: System,
  load: Float64Array,
  state: Float64Array,
  dt: number,
  time: number,
  out: Float64Array,
): void {
  const { massCoupling, lower, upper } = system;
  innerResidual(system, load, state, dt, out);
  for (const { node, dirichlet, robinCoefficient, value } of system.ends) {
    const inner = node === 0 ? 1 : node - 1;
    const outflow =
      (lower[node] + upper[node]) * (state[node] - state[inner]) + robinCoefficient * state[node];
    out[node] = dirichlet
      ? value(time) - state[node]
      : (3 - massCoupling) * load[node] + massCoupling * load[inner] + dt * (value(time) - outflow);
  }
}

function innerResidual(
  system: System,
  load: Float64Array,
  state: Float64Array,
  dt: number,
  out: Float64Array,
): void {
  const { nodes, massCoupling, lower, upper } = system;
  const centre = 6 - 2 * massCoupling;
  let loadBefore = load[0];
  let loadHere = load[1];
  let here = state[1];
  let rise = here - state[0];
  for (let i = 1; i < nodes - 1; i++) {
    const loadAfter = load[i + 1];
    const after = state[i + 1];
    const nextRise = after - here;
    out[i] =
      centre * loadHere +
      massCoupling * (loadBefore + loadAfter) -
      dt * (lower[i] * rise - upper[i] * nextRise);
    loadBefore = loadHere;
    loadHere = loadAfter;
    here = after;
    rise = nextRise;
  }
}

/** Gives the Dirichlet nodes their values at `time`. */
export function imposeEnds(system: System, state: Float64Array, time: number): void {
  for (const end of system.ends) if (end.dirichlet) state[end.node] = end.value(time);
}

/** The L2 norm sqrt(v' M v), whatever the size of the values. */
export function lineNorm(system: System, values: Float64Array): number {
  const plain = scaledNorm(system, values, 1);
  if (plain > 1e-120 && plain < 1e120) return plain;
  const largest = maxNorm(values);
  return largest > 1e-300 ? largest * scaledNorm(system, values, 1 / largest) : largest;
}

function scaledNorm({ nodes, spacing, massCoupling }: System, values: Float64Array, factor: number): number {
  let squares = 0;
  let products = 0;
  let left = factor * values[0];
  for (let i = 1; i < nodes; i++) {
    const right = factor * values[i];
    squares += left * left + right * right;
    products += left * right;
    left = right;
  }
  return Math.sqrt(spacing / 6) * Math.sqrt((3 - massCoupling) * squares + 2 * massCoupling * products);
}
