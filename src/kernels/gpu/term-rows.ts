import { fromF32, fromReal, type Quantity, unlessZero } from "../../codegen/wgsl/algebra.ts";
import { simplify } from "../../formula/simplify.ts";
import { binary, type Expression, unknown, variable } from "../../formula/tree.ts";
import type { Term } from "../../space/line/equation.ts";

/** A term on a line or on a plane, where it has no slopes by gradients. */
type AnyTerm = Omit<Term, "byGradient"> & Partial<Term>;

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
