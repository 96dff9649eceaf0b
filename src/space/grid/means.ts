import { InputError } from "../../errors.ts";
import type { Table } from "../../formula/table.ts";
import { type Expression, variable } from "../../formula/tree.ts";
import type { Work } from "../../work.ts";
import { type Coordinate, findBreaks, looksForTables, type Profile, type Span } from "../features/profile.ts";

/** Some seconds' worth. A pulse takes about ten, and a period of a sine twenty. */
const MOST_LOOKS = 2 ** 22;

let tableCount = 0;

/** The profile of a formula that needs averaging; null if the spacing resolves it. */
export function* roughProfile(path: string, formula: Expression, span: Span): Work<Profile | null> {
  const profile = yield* findBreaks(formula, span, MOST_LOOKS + looksForTables(formula));
  if (profile.searchedTo < span.to) {
    const fix = 'Write its mean instead, or set grid.sampling to "point"';
    throw new InputError(path, `has too many jumps or oscillations to average. ${fix}.`);
  }
  return profile.breaks.length > 0 ? profile : null;
}

/** Means enter a formula as a table, which every backend can already read. */
export function meansAsTable(
  coordinate: Coordinate,
  interpolation: Table["interpolation"],
  knots: Float64Array,
  values: Float64Array,
): Expression {
  // Tables are told apart by name, and no user's name has a space.
  const table: Table = {
    name: `means ${tableCount++}`,
    arguments: knots,
    values,
    interpolation,
    outside: "hold",
  };
  return { kind: "lookup", table, part: "value", argument: variable(coordinate) };
}
