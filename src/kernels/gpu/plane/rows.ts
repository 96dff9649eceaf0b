import {
  fromF32,
  fromReal,
  type Quantity,
  stores,
  WGSL,
  wgslFunction,
} from "../../../codegen/wgsl/algebra.ts";
import { type Load, PlaneRows } from "../../../space/plane/rows.ts";
import { readTerm } from "../terms.ts";
import type { SpeciesTerms } from "./terms.ts";

const rows = new PlaneRows(WGSL);
const { number } = WGSL;

/** The functions by which residual.wgsl gets a node's residual and slopes. */
export function writeResidualRows(species: SpeciesTerms[]): string {
  // The formulas' values are weighed already.
  const read = (place: string, firstPlace: number): Load<Quantity>[] =>
    species.map(({ reacting }, row) => ({
      ...readTerm(place, row, reacting.slice(firstPlace), species.length),
      weight: number(1),
    }));
  const [loads, inflows] = [read("terms", 0), read("inflows", 1)];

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
      stores(".byValue", rows.slopes(loads.map((load, row) => [load, inflows[row]])), "f32"),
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
  const ones = each(() => number(1));
  const gained = each((column) => each((row) => (row === column ? gains[row] : number(0))));
  const columns = gained.map((column) => rows.reactionSolve(inverse, inverseShifts, ones, column));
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
