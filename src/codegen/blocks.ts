/** Small vectors and matrices, written out entry by entry. An entry that is the constant 0 costs nothing. */
import type { Algebra, Logic } from "../numerics/algebra.ts";
import type { Code } from "./code.ts";
import type { KernelArray, ModuleBuilder } from "./module.ts";
import { range } from "./tree.ts";
import type { IntLike, Mask, Real } from "./values.ts";

export type Vector = Real[];
/** By rows. */
export type Block = Real[][];

export function isZero(value: Real): boolean {
  return value.constant === 0;
}

export function product(...factors: Real[]): Real {
  return factors.find(isZero) ?? factors.reduce((result, factor) => result.times(factor));
}

/** The arithmetic of a kernel's values. */
export function algebraOf(code: Code): Algebra<Real> {
  return {
    number: (value) => code.real(value),
    sum: (...terms) => code.sum(terms),
    difference: (left, right) => left.minus(right),
    product,
  };
}

export function logicOf(code: Code): Logic<Real, Mask> {
  return {
    ...algebraOf(code),
    quotient: (left, right) => left.over(right),
    max: (left, right) => left.max(right),
    atMost: (left, right) => left.is("<=", right),
    all: (...conditions) => conditions.reduce((a, b) => a.and(b)),
    any: (...conditions) => conditions.reduce((a, b) => a.or(b)),
    select: (condition, yes, no) => condition.select(yes, no),
  };
}

export function blockOf(size: number, entry: (row: number, column: number) => Real): Block {
  return range(size).map((row) => range(size).map((column) => entry(row, column)));
}

export function addVectors(...vectors: Vector[]): Vector {
  return vectors.reduce((sum, vector) => sum.map((entry, row) => entry.plus(vector[row])));
}

export function addBlocks(...blocks: Block[]): Block {
  return blocks[0].map((_, row) => addVectors(...blocks.map((block) => block[row])));
}

export function applyBlock(block: Block, vector: Vector): Vector {
  return block.map((row) =>
    row.map((entry, k) => product(entry, vector[k])).reduce((sum, term) => sum.plus(term)),
  );
}

export function multiplyBlocks(left: Block, right: Block): Block {
  const transposed = blockOf(right.length, (row, column) => right[column][row]);
  const columns = transposed.map((column) => applyBlock(left, column));
  return blockOf(left.length, (row, column) => columns[column][row]);
}

/** Up to this size an inverse is by cofactors, which need no pivoting. */
export const LARGEST_EXACT_INVERSE = 2;

/**
 * The inverse, and a number with the sign of the determinant. Lanes cannot exchange rows, so a larger
 * block may lose digits, which Newton's method must win back.
 */
export function invertBlock(code: Code, block: Block): { inverse: Block; sign: Real } {
  if (block.length === LARGEST_EXACT_INVERSE) {
    const [[a, b], [c, d]] = block;
    const factor = product(a, d).minus(product(b, c)).inverse();
    const negative = factor.negated();
    const inverse = [
      [product(d, factor), product(b, negative)],
      [product(c, negative), product(a, factor)],
    ];
    return { inverse, sign: factor };
  }
  // Gauss-Jordan, in place.
  let rows = block;
  let sign = code.real(1);
  for (const k of range(block.length)) {
    const factor = rows[k][k].inverse();
    const pivotRow = rows[k].map((entry, column) => (column === k ? factor : product(entry, factor)));
    rows = rows.map((row, index) =>
      index === k
        ? pivotRow
        : row.map((entry, column) =>
            (column === k ? code.real(0) : entry).minus(product(row[k], pivotRow[column])),
          ),
    );
    sign = k === 0 ? factor : factor.is("<", 0).select(sign.negated(), sign);
  }
  return { inverse: rows, sign };
}

/** A block for each node, of which only the entries in `pattern` take room. The others read as the constant 0. */
export class StoredBlocks {
  private readonly declare: () => (KernelArray | null)[][];
  private entries: (KernelArray | null)[][] | undefined;

  constructor(module: ModuleBuilder, name: string, pattern: boolean[][], nodes: number, isShared: boolean) {
    const array = (key: string): KernelArray =>
      isShared ? module.sharedArray(key, nodes) : module.laneArray(key, nodes);
    this.declare = () =>
      pattern.map((kept, row) =>
        kept.map((isKept, column) => (isKept ? array(`${name} ${row} ${column}`) : null)),
      );
  }

  get(code: Code, node: IntLike): Block {
    this.entries ??= this.declare();
    return this.entries.map((row) => row.map((entry) => entry?.get(node) ?? code.real(0)));
  }

  set(node: IntLike, block: Block): void {
    this.entries ??= this.declare();
    for (const [row, entries] of this.entries.entries())
      for (const [column, entry] of entries.entries()) entry?.set(node, block[row][column]);
  }
}
