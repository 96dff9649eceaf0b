import {
  fromF32,
  fromReal,
  type Quantity,
  stores,
  unlessZero,
  WGSL,
  wgslFunction,
} from "../../../codegen/wgsl/algebra.ts";
import { type Load, PlaneRows } from "../../../space/plane/rows.ts";
import type { SpeciesTerms, Term } from "./terms.ts";

const rows = new PlaneRows(WGSL);
const { number } = WGSL;

/** The functions by which residual.wgsl gets a node's residual and slopes. */
export function writeResidualRows(species: SpeciesTerms[]): string {
  /** Each species' row of the WGSL `Terms` at `place`, which holds any of `termsOf`. They are weighed already. */
  const read = (place: string, termsOf: (reacting: Term[]) => Term[]): Load<Quantity>[] =>
    species.map(({ reacting }, row) => {
      const terms = termsOf(reacting);
      return {
        weight: number(1),
        value: unlessZero(
          terms.map(({ value }) => value),
          fromReal(`${place}.values[${row}].value`),
        ),
        byValue: species.map((_, column) =>
          unlessZero(
            terms.map(({ slopes }) => slopes[column]),
            fromF32(`${place}.slopes[${row}][${column}]`),
          ),
        ),
      };
    });
  const loads = read("terms", (reacting) => reacting);
  const inflows = read("inflows", (reacting) => reacting.slice(1));

  const residual = loads.map((load, row) => {
    const directions = [0, 1].map((d) => {
      const [conductance, behind, ahead] = ["conductance", "behind", "ahead"].map((field) =>
        fromReal(`directions[${row}][${d}].${field}`),
      );
      return { conductance, behind, ahead };
    });
    return rows.residual(fromReal(`rates[${row}]`), directions, [load]);
  });
  return [
    wgslFunction(
      "residualOf(rates: Point, directions: Directions, terms: Terms)",
      "Point",
      stores("", residual, "real"),
    ),
    wgslFunction(
      "withInflows(terms: Terms, inflows: Terms)",
      "Terms",
      [["", "terms"]],
      loads.flatMap(({ value }, row) =>
        stores(`.values[${row}].value`, rows.residual(value, [], [inflows[row]]), "real"),
      ),
      stores(".slopes", rows.slopes(loads.map((load, row) => [load, inflows[row]])), "f32"),
    ),
  ].join("\n");
}

/** The functions by which reaction.wgsl gets the reaction's block and its solve. */
export function writeReactionRows({ length }: SpeciesTerms[]): string {
  const each = <T>(entry: (index: number) => T): T[] => Array.from({ length }, (_, index) => entry(index));
  const vector = (name: string): Quantity[] => each((row) => fromF32(`${name}[${row}]`));
  const [slopes, inverse] = ["slopes", "inverted"].map((name) => each((row) => vector(`${name}[${row}]`)));
  const [inverseShifts, gains, given] = ["inverseShifts", "gains", "given"].map(vector);
  // After the diffusion's solve the factors come in the opposite order, so the gains act first.
  const columns = each((column) => {
    const gained = each((row) => (row === column ? gains[row] : number(0)));
    return rows.reactionSolve(
      inverse,
      inverseShifts,
      each(() => number(1)),
      gained,
    );
  });
  return [
    wgslFunction(
      "reactionBlock(slopes: Block, inverseShifts: Vector)",
      "Block",
      stores("", rows.block(slopes, inverseShifts), "f32"),
    ),
    wgslFunction(
      "reactionSolve(inverted: Block, inverseShifts: Vector, gains: Vector, given: Vector)",
      "Vector",
      stores("", rows.reactionSolve(inverse, inverseShifts, gains, given), "f32"),
    ),
    wgslFunction(
      "reactionColumns(inverted: Block, inverseShifts: Vector, gains: Vector)",
      "Block",
      stores("", columns, "f32"),
    ),
  ].join("\n");
}
