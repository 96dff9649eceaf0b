import * as v from "valibot";
import { oneOf, optional } from "../schema-fields.ts";

const INTERPOLATIONS = ["linear", "step"] as const;
const OUTSIDES = ["error", "hold", "repeat"] as const;
export const DECIMAL_MARKS = ["point", "comma"] as const;
export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;
const MISSING_RULES = ["skip", "keep"] as const;
export const REPEAT_RULES = ["first", "last", "mean"] as const;

/** How to read a data file. All but `columns` only settle what the file leaves in doubt. */
export interface ReadOptions {
  /** The argument's column and the value's, by name or counted from 1. */
  columns?: readonly (string | number)[];
  decimal?: (typeof DECIMAL_MARKS)[number];
  /** Plain numbers are a spreadsheet's days with `serial`, a count from 1970 with `unix`, and no dates with `none`. */
  dates?: (typeof DATE_ORDERS)[number] | "serial" | "unix" | "none";
  /** Where dates without an offset follow summer time, as an IANA name such as "Europe/Berlin". */
  timeZone?: string;
  missing?: (typeof MISSING_RULES)[number];
  repeated?: (typeof REPEAT_RULES)[number];
  sort?: boolean;
  /** A label that TextDecoder knows, such as "windows-1251". */
  encoding?: string;
}

/** A checked table. Its arguments increase. */
export interface TableSpec {
  points: number[][];
  interpolation?: (typeof INTERPOLATIONS)[number];
  outside?: (typeof OUTSIDES)[number];
}

/** A table as written: its points, or a file for the command to read. */
export interface TableInput extends Omit<TableSpec, "points">, ReadOptions {
  points?: readonly (readonly number[])[];
  file?: string;
}

const COLUMNS = 'two column names or numbers, such as ["T", "k"] or [1, 3]';

/** The keys that go with `file`. */
export const READ_FIELDS: Record<keyof ReadOptions, v.GenericSchema> = {
  columns: optional(
    v.pipe(v.array(v.union([v.string(), v.number()], COLUMNS), COLUMNS), v.length(2, COLUMNS)),
    "the file's columns for the argument and the value, by name or from 1; the first two unless given",
  ),
  decimal: optional(oneOf(DECIMAL_MARKS), "the decimal mark, where a number such as 1,234 leaves a doubt"),
  dates: optional(
    oneOf([...DATE_ORDERS, "serial", "unix", "none"]),
    "how dates are written, where 01/02/2024 or 45302 leaves a doubt",
  ),
  timeZone: optional(
    v.string("a name in quotes"),
    'the zone of local times that follow summer time, such as "Europe/Berlin"',
  ),
  missing: optional(
    oneOf(MISSING_RULES),
    "leave out rows that lack a value, or keep a number such as -999 that looks like a gap",
  ),
  repeated: optional(oneOf(REPEAT_RULES), "the value to keep where rows share an argument"),
  sort: optional(v.boolean("true or false"), "put the rows in the order of their arguments"),
  encoding: optional(
    v.string("a name in quotes"),
    'the code page of a file not in Unicode, such as "windows-1251"',
  ),
};

export const tableSchema = v.strictObject({
  points: optional(v.array(v.strictTuple([v.number(), v.number()])), "[argument, value] pairs, in order"),
  file: optional(v.string("a path in quotes"), "a CSV file, relative to the spec, which the command reads"),
  ...READ_FIELDS,
  interpolation: optional(oneOf(INTERPOLATIONS), "between points; linear unless given"),
  outside: optional(oneOf(OUTSIDES), "beyond the first and the last point; an error unless given"),
}) as unknown as v.GenericSchema<TableInput, TableSpec>;
