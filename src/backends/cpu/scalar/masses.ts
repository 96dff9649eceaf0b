import type { Code, IntLike, ModuleBuilder, Real } from "../../../codegen/index.ts";

/** A symmetric tridiagonal matrix, as a kernel reads it. */
export interface MassMatrix {
  diagonal(code: Code, node: IntLike): Real;
  /** Between an element's two nodes. Null if the matrix is diagonal. */
  offDiagonal: ((code: Code, element: IntLike) => Real) | null;
}

/** The rows (m, 6 - 2m, m), and (3 - m, m) at an end. As constants they cost no loads. */
export function uniformMass(nodes: number, coupling: number): MassMatrix {
  return {
    diagonal: (code, node) => code.real((node === 0 || node === nodes - 1 ? 1 : 2) * (3 - coupling)),
    offDiagonal: coupling === 0 ? null : (code) => code.real(coupling),
  };
}

/** Reads the tables `<name>Diagonal` and `<name>OffDiagonal`. */
export function tabulatedMass(
  module: ModuleBuilder,
  name: string,
  nodes: number,
  isLumped: boolean,
): MassMatrix {
  const diagonal = module.sharedArray(`${name}Diagonal`, nodes);
  const offDiagonal = module.sharedArray(`${name}OffDiagonal`, nodes);
  return {
    diagonal: (_, node) => diagonal.get(node),
    offDiagonal: isLumped ? null : (_, element) => offDiagonal.get(element),
  };
}
