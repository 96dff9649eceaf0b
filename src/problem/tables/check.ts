import { InputError } from "../../errors.ts";
import { nameFault } from "../../formula/names.ts";
import { excerpt, quote } from "../../formula/spelling.ts";
import { grouped, LIMITS } from "../limits.ts";
import { conform, describe, type TidyTable, tidyNumber } from "../spec-tidy.ts";
import { checkPoints } from "./points.ts";
import { READ_FIELDS, type TableInput, type TableSpec, tableSchema } from "./schema.ts";

/** A spec's tables, each with its points. Throws an InputError that names the field and the fix. */
export function checkTables(
  tables: [name: string, table: TidyTable][],
  parameters: Record<string, number>,
  species: string[],
): Record<string, TableSpec> {
  let room: number = LIMITS.allTablePoints;
  const checked = tables.map(([name, table]): [string, TableSpec] => {
    const path = `problem.tables.${excerpt(name)}`;
    let fault = nameFault(name);
    if (Object.hasOwn(parameters, name)) fault ??= `${name} is also a parameter`;
    if (species.some((other) => name === other || name === `${other}_x`)) fault ??= `${name} is a variable`;
    if (fault) throw new InputError(path, `${fault}. Give the table another name.`);

    const options = checkOptions(table, path);
    if (options.file !== undefined) throw unreadFile(path, options.file);
    const points = checkPoints(table.points, `${path}.points`, (entry, point) => {
      const value = tidyNumber(entry, `${path}.points`, parameters);
      if (typeof value === "number") return value;
      throw new InputError(
        `${path}.points`,
        `expected numbers, but point ${point} holds ${describe(entry)}.`,
      );
    });
    room -= points.length;
    if (room < 0) throw tooManyInAll();
    return [name, { ...options, points }];
  });
  return Object.fromEntries(checked);
}

/** All of a table's keys but its points. */
export function checkOptions({ points, options }: TidyTable, path: string): TableInput {
  const checked: TableInput = conform(tableSchema, options, path);
  const hasFile = checked.file !== undefined;
  if (hasFile === (points !== undefined)) {
    const fault = hasFile
      ? 'it has both "points" and "file". Keep one'
      : 'it has no data. Add "points" or "file"';
    throw new InputError(path, `${fault}.`);
  }
  const stray = Object.keys(READ_FIELDS).find((key) => key in checked);
  if (stray && !hasFile) {
    throw new InputError(
      `${path}.${stray}`,
      'it says how to read a "file", and this table has "points". Remove it.',
    );
  }
  return checked;
}

export function tooManyInAll(): InputError {
  const limit = `${grouped(LIMITS.allTablePoints)} (2^21)`;
  return new InputError(
    "problem.tables",
    `together they have more points than the limit of ${limit}. Thin them out.`,
  );
}

function unreadFile(path: string, file: string): InputError {
  return new InputError(
    `${path}.file`,
    `only the command reads files. Run the spec with "parareal run", or give the table "points" in place of ${quote(file)}: ` +
      "a program gets them from readTable(bytes, { columns }), and the page from a file dropped on Tables.",
  );
}
