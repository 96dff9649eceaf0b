import type { Stage } from "../discretisation.ts";
import { assembleMass, type MassMatrix } from "./mass.ts";
import { endNode, type LineMesh } from "./mesh.ts";

/** What the matrix needs to know of an end. */
export interface EndCondition {
  dirichlet: boolean;
  /** 0 unless it is a Robin end. */
  robinCoefficient: number;
}

/** Its Robin coefficient is in the units of a row. */
export interface OperatorEnd extends EndCondition {
  node: number;
  /** What turns the end's formula into `End.value`: 1 at a Dirichlet end. */
  fluxFactor: number;
}

export interface End extends OperatorEnd {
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
 * The matrices of C u' + K u = M g + flux, each row multiplied by 6 / spacing. K acts on first differences,
 * (K u)_i = lower_i (u_i - u_(i-1)) + upper_i (u_i - u_(i+1)). Assembled, its diagonal would swallow the mass.
 */
export interface LineOperator {
  nodes: number;
  /** The elements' mean length. */
  spacing: number;
  /** m: 1 for finite elements, 0 for a lumped mass. */
  massCoupling: number;
  /** Whether C = M, with the rows (m, 6 - 2m, m), or (3 - m, m) at an end. */
  isUniform: boolean;
  /** M and C. */
  mass: MassMatrix;
  capacityMass: MassMatrix;
  /** C over M, entry by entry: an element's capacity, and a node's mean of its two. */
  capacity: MassMatrix;
  lower: Float64Array;
  upper: Float64Array;
  ends: OperatorEnd[];
}

/** The semi-discrete equation of one species, with coefficients in x alone. */
export interface System extends LineOperator {
  ends: [End, End];
  forcing: Forcing;
}

/** For each element. The capacity is 1 unless given, and the others 0. */
export type Coefficients = Partial<Record<"capacity" | "diffusion" | "advection", Float64Array>>;

export function assembleOperator(
  mesh: LineMesh,
  { capacity, diffusion, advection }: Coefficients,
  ends: EndCondition[],
): LineOperator {
  const { nodes, elements, lengths, areas, meanLength: spacing, isUniform } = mesh;
  const rowFactor = 6 / spacing;
  const lower = new Float64Array(nodes);
  const upper = new Float64Array(nodes);
  for (let e = 0; e < elements; e++) {
    const conductance = (areas[e] * (diffusion?.[e] ?? 0)) / lengths[e];
    const carried = (ownMass: number): number =>
      (advection?.[e] ?? 0) * (isUniform ? 1 / 2 : (ownMass + mesh.sharedMass[e]) / lengths[e]);
    upper[e] = (conductance - carried(mesh.firstMass[e])) * rowFactor;
    lower[e + 1] = (conductance + carried(mesh.secondMass[e])) * rowFactor;
  }
  const mass = assembleMass(mesh);
  const capacityMass = capacity ? assembleMass(mesh, capacity) : mass;
  return {
    nodes,
    spacing,
    massCoupling: mesh.isLumped ? 0 : 1,
    isUniform: isUniform && !capacity,
    mass,
    capacityMass,
    capacity: {
      diagonal: capacityMass.diagonal.map((entry, i) => entry / mass.diagonal[i]),
      offDiagonal: capacity ?? new Float64Array(elements).fill(1),
    },
    lower,
    upper,
    ends: ends.map(({ dirichlet, robinCoefficient }, side) => {
      const fluxFactor = dirichlet ? 1 : rowFactor * mesh.endAreas[side];
      return {
        node: endNode(mesh, side),
        dirichlet,
        fluxFactor,
        robinCoefficient: fluxFactor * robinCoefficient,
      };
    }),
  };
}

/** out = dt (M g - K state + flux) - C change; a Dirichlet row gets what `state` lacks of its value. */
export function residual(
  system: System,
  g: Float64Array,
  { state, change, time }: Stage,
  dt: number,
  out: Float64Array,
): void {
  const { mass, capacity, lower, upper } = system;
  innerResidual(system, g, state, change, dt, out);
  for (const { node, dirichlet, robinCoefficient, value } of system.ends) {
    const inner = node === 0 ? 1 : node - 1;
    const element = Math.min(node, inner);
    const outflow =
      (lower[node] + upper[node]) * (state[node] - state[inner]) + robinCoefficient * state[node];
    const own = mass.diagonal[node] * (dt * g[node] - capacity.diagonal[node] * change[node]);
    const shared =
      mass.offDiagonal[element] * (dt * g[inner] - capacity.offDiagonal[element] * change[inner]);
    out[node] = dirichlet ? value(time) - state[node] : own + shared + dt * (value(time) - outflow);
  }
}

function innerResidual(
  { nodes, mass, capacity, lower, upper }: System,
  g: Float64Array,
  state: Float64Array,
  change: Float64Array,
  dt: number,
  out: Float64Array,
): void {
  const { diagonal: ownMass, offDiagonal: sharedMass } = mass;
  const { diagonal: ownCapacity, offDiagonal: sharedCapacity } = capacity;
  let before = sharedMass[0] * (dt * g[0] - sharedCapacity[0] * change[0]);
  let gain = dt * g[1];
  let changeHere = change[1];
  let here = state[1];
  let rise = here - state[0];
  for (let i = 1; i < nodes - 1; i++) {
    const nextGain = dt * g[i + 1];
    const nextChange = change[i + 1];
    const next = state[i + 1];
    const nextRise = next - here;
    const shared = sharedMass[i];
    const elementCapacity = sharedCapacity[i];
    out[i] =
      ownMass[i] * (gain - ownCapacity[i] * changeHere) +
      (before + shared * (nextGain - elementCapacity * nextChange)) -
      dt * (lower[i] * rise - upper[i] * nextRise);
    before = shared * (gain - elementCapacity * changeHere);
    gain = nextGain;
    changeHere = nextChange;
    here = next;
    rise = nextRise;
  }
}

/** Gives the Dirichlet nodes their values at `time`. */
export function imposeEnds(system: System, state: Float64Array, time: number): void {
  for (const end of system.ends) if (end.dirichlet) state[end.node] = end.value(time);
}
