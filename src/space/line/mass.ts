import { maxNorm } from "../../numerics/vectors.ts";
import type { LineMesh } from "./mesh.ts";

/** A symmetric tridiagonal matrix, cyclic on a ring. */
export interface MassMatrix {
  /** For each node. */
  diagonal: Float64Array;
  /** For each element. */
  offDiagonal: Float64Array;
}

/** Between these, the squares in a norm keep their digits. */
const SAFE_NORMS = { least: 1e-120, most: 1e120 };
/** A smaller value has no reciprocal. */
const LEAST_INVERTIBLE = 1e-300;

/**
 * The mesh's mass matrix, each element's part times its entry of `factors`, in units of `meanLength / 6`.
 * A uniform slab then has the exact rows (1, 4, 1), or (0, 6, 0) if lumped.
 */
export function assembleMass(mesh: LineMesh, factors?: Float64Array): MassMatrix {
  const { nodes, elements, isUniform, isLumped, meanLength } = mesh;
  const inUnits = (mass: number): number =>
    isUniform ? Math.round(mass / (meanLength / 6)) : mass / (meanLength / 6);
  const diagonal = new Float64Array(nodes);
  const offDiagonal = new Float64Array(elements);
  for (let e = 0; e < elements; e++) {
    const factor = factors?.[e] ?? 1;
    diagonal[e] += factor * inUnits(mesh.firstMass[e]);
    diagonal[(e + 1) % nodes] += factor * inUnits(mesh.secondMass[e]);
    if (!isLumped) offDiagonal[e] = factor * inUnits(mesh.sharedMass[e]);
  }
  return { diagonal, offDiagonal };
}

/** The L2 norm sqrt(v' M v), whatever the size of the values. */
export function lineNorm(mesh: LineMesh, values: Float64Array): number {
  const scaledNorm = mesh.isUniform ? uniformNorm : weightedNorm;
  const plain = scaledNorm(mesh, values, 1);
  if (plain > SAFE_NORMS.least && plain < SAFE_NORMS.most) return plain;
  const largest = maxNorm(values);
  return largest > LEAST_INVERTIBLE ? largest * scaledNorm(mesh, values, 1 / largest) : largest;
}

/** Reads no masses, since norms are much of a linear problem's work on the host. */
function uniformNorm(
  { nodes, elements, meanLength, isLumped }: LineMesh,
  values: Float64Array,
  factor: number,
): number {
  const coupling = isLumped ? 0 : 1;
  let squares = 0;
  let products = 0;
  let left = factor * values[nodes === elements ? nodes - 1 : 0];
  for (let i = nodes - elements; i < nodes; i++) {
    const right = factor * values[i];
    squares += left * left + right * right;
    products += left * right;
    left = right;
  }
  return Math.sqrt(meanLength / 6) * Math.sqrt((3 - coupling) * squares + 2 * coupling * products);
}

function weightedNorm(mesh: LineMesh, values: Float64Array, factor: number): number {
  const { nodes, elements, firstMass, sharedMass, secondMass } = mesh;
  let sum = 0;
  let left = factor * values[0];
  for (let e = 0; e < elements; e++) {
    const right = factor * values[e + 1 < nodes ? e + 1 : 0];
    sum += left * (firstMass[e] * left + 2 * sharedMass[e] * right) + secondMass[e] * right * right;
    left = right;
  }
  return Math.sqrt(sum);
}
