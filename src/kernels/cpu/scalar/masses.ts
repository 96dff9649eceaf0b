import type { Code, IntLike, ModuleBuilder, Real } from "../../../codegen/index.ts";
import type { MassMatrix } from "../../../space/line/mass.ts";
import type { LineOperator } from "../../../space/line/system.ts";

/** A symmetric tridiagonal matrix, as a kernel reads it. */
export interface KernelMass {
  diagonal(code: Code, node: IntLike): Real;
  /** Between an element's two nodes. Null if the matrix is diagonal. */
  offDiagonal: ((code: Code, element: IntLike) => Real) | null;
}

/** Dividing the rows by this makes a uniform lumped mass 1, which saves a multiplication. */
export function rowScale({ isUniform, massCoupling }: LineOperator): number {
  return isUniform && massCoupling === 0 ? 6 : 1;
}

/** M, and C unless that is M too. */
export function declareMasses(
  module: ModuleBuilder,
  operator: LineOperator,
): [KernelMass, KernelMass | null] {
  if (operator.isUniform) return [uniformMass(operator), null];
  const [mass, capacityMass = null] = tabulated(operator).map((_, index): KernelMass => {
    const diagonal = module.sharedArray(`diagonal${index}`, operator.nodes);
    const offDiagonal = module.sharedArray(`offDiagonal${index}`, operator.nodes);
    return {
      diagonal: (_, node) => diagonal.get(node),
      offDiagonal: operator.massCoupling === 0 ? null : (_, element) => offDiagonal.get(element),
    };
  });
  return [mass, capacityMass];
}

/** The numbers that those read. */
export function massTables(operator: LineOperator): Record<string, Float64Array> {
  return Object.fromEntries(
    tabulated(operator).flatMap(({ diagonal, offDiagonal }, index) => [
      [`diagonal${index}`, diagonal],
      [`offDiagonal${index}`, offDiagonal],
    ]),
  );
}

function tabulated({ isUniform, mass, capacityMass }: LineOperator): MassMatrix[] {
  return isUniform ? [] : [...new Set([mass, capacityMass])];
}

/** Its entries are constants of the code, and cost no loads. */
function uniformMass(operator: LineOperator): KernelMass {
  const { nodes, massCoupling } = operator;
  const atEnd = (3 - massCoupling) / rowScale(operator);
  return {
    diagonal: (code, node) => code.real(node === 0 || node === nodes - 1 ? atEnd : 2 * atEnd),
    offDiagonal: massCoupling === 0 ? null : (code) => code.real(massCoupling),
  };
}

/** What a mass matrix multiplies at a node: on the right-hand side, and in the Jacobian. */
export interface Multiplied {
  load: Real;
  weight: Real;
}

export interface MassTerm extends Multiplied {
  matrix: KernelMass;
}

export function diagonalProducts(code: Code, terms: MassTerm[], node: IntLike): Multiplied {
  return products(code, terms, (matrix) => matrix.diagonal(code, node));
}

export function offDiagonalProducts(code: Code, terms: MassTerm[], element: IntLike): Multiplied {
  return products(code, terms, (matrix) => matrix.offDiagonal?.(code, element));
}

function products(
  code: Code,
  terms: MassTerm[],
  entryOf: (matrix: KernelMass) => Real | undefined,
): Multiplied {
  const entries = terms.map(({ matrix }) => entryOf(matrix));
  const total = (key: keyof Multiplied): Real =>
    code.sum(terms.map((term, k) => entries[k]?.times(term[key]) ?? 0));
  return { load: total("load"), weight: total("weight") };
}
