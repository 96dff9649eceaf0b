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
  /** What turns the end's formula into the units of a row: 1 at a Dirichlet end. */
  fluxFactor: number;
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
  /** `value` is that of u at a Dirichlet end; elsewhere the flux, in the units of a row. */
  ends: (OperatorEnd & { value(time: number): number })[];
  /** Writes dg/du at every node, 0 where it does not exist. */
  slopes(u: Float64Array, time: number, out: Float64Array): void;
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
