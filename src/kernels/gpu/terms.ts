// What the programs of systems and of planes both do with the terms of an equation.

import { fromF32, fromReal, type Quantity, unlessZero } from "../../codegen/wgsl/algebra.ts";
import type { Field } from "../../codegen/wgsl/functions.ts";
import { simplify } from "../../formula/simplify.ts";
import { binary, bottomUp, type Expression, unknown, variable, withChildren } from "../../formula/tree.ts";
import type { Term } from "../../space/line/equation.ts";

/** A term on a line or on a plane, where it has no slopes by gradients. */
type AnyTerm = Omit<Term, "byGradient"> & Partial<Term>;

/**
 * The fields of a WGSL `Term`, from each species' term. `factorOf` takes a row from the user's units to the kernel's.
 * `gradientUnit` is a gradient's unit over that of its species.
 */
export function termFields<Units extends { scale: number }>(
  terms: AnyTerm[],
  factorOf: (units: Units, row: number) => number,
  gradientUnit: number = 1,
): Field<Units[]> {
  const slopes = (by: "byValue" | "byGradient", unit: number): Field<Units[]> =>
    terms.map((term, row) =>
      (term[by] ?? []).map((tree, column) => ({
        tree,
        factor: (units: Units[]) => factorOf(units[row], row) * (units[column].scale * unit),
        isSlope: true,
      })),
    );
  return {
    values: terms.map(({ value }, row) => ({
      tree: value,
      factor: (units: Units[]) => factorOf(units[row], row),
    })),
    byValue: slopes("byValue", 1),
    byGradient: slopes("byGradient", gradientUnit),
  };
}

/** A species' row of the WGSL `Term` at `place`, which may hold any of `terms`. What vanishes in all is not read. */
export function readTerm(place: string, row: number, terms: AnyTerm[], species: number): Term<Quantity> {
  const read = (treeOf: (term: AnyTerm) => Expression | undefined, input: Quantity): Quantity =>
    unlessZero(
      terms.flatMap((term) => treeOf(term) ?? []),
      input,
    );
  const slopes = (by: "byValue" | "byGradient"): Quantity[] =>
    Array.from({ length: species }, (_, j) =>
      read((term) => term[by]?.[j], fromF32(`${place}.${by}[${row}][${j}]`)),
    );
  const value = read((term) => term.value, fromReal(`${place}.values[${row}].value`));
  return { value, byValue: slopes("byValue"), byGradient: slopes("byGradient") };
}

/** The part of a linear term that is proportional to the unknowns. */
export function linearPart({ byValue, byGradient = [] }: Omit<AnyTerm, "value">): Expression {
  const products = [byValue, byGradient].flatMap((slopes, kind) =>
    slopes.map((slope, species) => binary("*", slope, variable(unknown(species, kind === 1)))),
  );
  return simplify(products.reduce((sum, product) => binary("+", sum, product)));
}

/** Gives the function that rewrites a tree with new indices for its columns in space. */
export function renumbering(newIndex: (index: number) => number): (tree: Expression) => Expression {
  return bottomUp<Expression>((node, parts) =>
    node.kind === "column" && node.table === "space"
      ? { ...node, index: newIndex(node.index) }
      : withChildren(node, parts),
  );
}
