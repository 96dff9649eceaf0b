import * as v from "valibot";
import { InputError } from "../errors.ts";
import { constantValue } from "../formula/evaluate.ts";
import { NO_THIRD_DIMENSION, nameFault } from "../formula/names.ts";
import { parseFormula } from "../formula/parse.ts";
import { closest, excerpt, listed, quote } from "../formula/spelling.ts";
import { adviseOnKey, type SchemaNode, within } from "./key-advice.ts";
import { grouped, LIMITS } from "./limits.ts";
import { isPlane } from "./plane.ts";
import {
  coarseNameSchema,
  SPEC_VERSION,
  scheduledWindowSchema,
  speciesSchema,
  specSchema,
  stabilityFunctionSchema,
} from "./schema.ts";
import { real } from "./schema-fields.ts";
import { tableSchema } from "./tables/schema.ts";

type Parameters = Record<string, number>;

/** Valibot's records drop names such as "constructor", so parameters, species and tables go round the schema. */
interface TidySpec {
  spec: { problem: { domain?: unknown }; grid: { scheme?: unknown }; parareal: { start?: unknown } };
  parameters: Parameters;
  species: [name: string, fields: unknown][];
  tables: [name: string, table: TidyTable][];
}

/** The points are kept from the schema, which would be slow on a million. */
export interface TidyTable {
  points: unknown;
  options: unknown;
}

/**
 * A copy of `input` as it was meant: numbers out of their quotes and options in their own letter case.
 * Refuses keys that are unknown or missing, and leaves the values to the schema.
 */
export function tidySpec(input: unknown): TidySpec {
  if (!isObject(input)) {
    throw new InputError("", `a spec is an object with a "problem", but this is ${describe(input)}.`);
  }
  const { $schema: _editorHint, ...fields } = input;
  // A newer format may have keys that are unknown here, so the version comes first.
  const version = typeof fields.version === "string" ? Number(fields.version) : fields.version;
  if (typeof version === "number" && version > SPEC_VERSION) {
    const fix = `This release reads version ${SPEC_VERSION}: upgrade parareal-webgpu`;
    throw new InputError("version", `the spec is in the newer format of version ${version}. ${fix}.`);
  }
  const problem = isObject(fields.problem) ? fields.problem : {};
  const parameters = tidyParameters(problem.parameters);
  const spec = {
    grid: {},
    parareal: {},
    ...(tidy(fields, specSchema, "", parameters) as object),
  } as TidySpec["spec"];
  if (isPlane(spec.problem)) {
    spec.grid.scheme ??= "fd";
    spec.parareal.start ??= "extrapolated";
  }
  return {
    spec,
    parameters,
    species: tidySpecies(problem.species, parameters),
    tables: tidyTables(problem.tables),
  };
}

/** A tidied value at `path`, as its schema gives it. */
export function conform<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
  path: string,
): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, input, { abortEarly: true });
  if (success) return output;
  const [issue] = issues;
  const field = within(path, v.getDotPath(issue) ?? "").replace(/(\.\d*)+$/, "");
  throw unexpected(field, issue.message, issue.input);
}

/** A value for a message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value) && value.length === 2 && value.every(Number.isFinite))
    return `[${value.join(", ")}]`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "function" || typeof value === "bigint") return `a ${typeof value}`;
  return isObject(value) ? "an object" : excerpt(String(value));
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function unexpected(field: string, wanted: string, found: unknown, fix?: string): InputError {
  return new InputError(field, `expected ${wanted}, but found ${describe(found)}.${fix ? ` ${fix}.` : ""}`);
}

/** The entries of a section whose keys are the user's own names; none if it is left out. */
function namedEntries(input: unknown, field: string, example: string): [string, unknown][] {
  if (input === undefined || input === null) return [];
  if (!isObject(input)) throw unexpected(field, `an object such as ${example}`, input);
  return Object.entries(input);
}

function tidyParameters(input: unknown): Parameters {
  const parameters: Parameters = {};
  for (const [name, given] of namedEntries(input, "problem.parameters", '{"c": 4}')) {
    const field = `problem.parameters.${excerpt(name)}`;
    const fault = nameFault(name);
    if (fault) throw new InputError(field, `${fault}. Give the parameter another name.`);
    const value = tidyNumber(given, field, parameters);
    if (typeof value !== "number") throw unexpected(field, "a number", given);
    parameters[name] = value;
  }
  return parameters;
}

function tidySpecies(input: unknown, parameters: Parameters): TidySpec["species"] {
  const example = '{"u": {"initial": "1"}, "v": {"initial": "x"}}';
  const entries = namedEntries(input, "problem.species", example);
  if (input && entries.length === 0)
    throw new InputError("problem.species", `expected an object such as ${example}, but found no species.`);
  if (entries.length > LIMITS.species) {
    const detail = `there are ${grouped(entries.length)} species, and the limit is ${LIMITS.species}.`;
    throw new InputError("problem.species", detail);
  }
  return entries.map(([name, fields]) => [
    name,
    tidy(fields ?? {}, speciesSchema, `problem.species.${excerpt(name)}`, parameters),
  ]);
}

/** A bare list stands for a table with those points. */
export function tidyTables(input: unknown): TidySpec["tables"] {
  const example = '{"outdoor": {"points": [[0, 280], [3600, 281.5]]}}';
  return namedEntries(input, "problem.tables", example).map(([name, table]) => {
    const path = `problem.tables.${excerpt(name)}`;
    if (Array.isArray(table)) return [name, { points: table, options: {} }];
    if (!isObject(table)) throw unexpected(path, 'an object with "points" or "file"', table);
    const { points, ...options } = table;
    return [name, { points: points ?? undefined, options: tidy(options, tableSchema, path, {}) }];
  });
}

function tidyNodes(value: unknown, field: string, parameters: Parameters): unknown {
  if (typeof value === "number" || (typeof value === "string" && /^\s*\d+\s*$/.test(value))) {
    const fix = 'For a number of intervals, write "elements"';
    throw unexpected(field, "a formula in s or a list", value, fix);
  }
  if (!Array.isArray(value) && !(value instanceof Float64Array)) return value;
  if (value.length < 3 || value.length > LIMITS.elements + 1) {
    const range = `from 3 nodes to the limit of ${grouped(LIMITS.elements + 1)}`;
    throw new InputError(field, `expected ${range}, but found ${grouped(value.length)}.`);
  }
  return Array.from(value as unknown[], (item, index) => {
    const position = tidyNumber(item, field, parameters);
    if (typeof position === "number") return position;
    throw new InputError(field, `expected numbers, but node ${index + 1} is ${describe(item)}.`);
  });
}

/** A union's own message would not say what is wrong with the form that was meant. */
function tidyCoarse(value: unknown, field: string, parameters: Parameters): unknown {
  const schema = isObject(value) ? stabilityFunctionSchema : coarseNameSchema;
  return conform(schema, tidy(value, schema, field, parameters), field);
}

function tidySchedule(value: unknown, field: string, parameters: Parameters): unknown {
  if (!Array.isArray(value) || value.length === 0) {
    const example = '[{"until": 0.5, "steps": 64}, {"until": 2, "steps": 96}]';
    throw unexpected(field, `a list such as ${example}`, value);
  }
  return Array.from(value, (window, n) => {
    const path = `${field}.${n}`;
    return conform(scheduledWindowSchema, tidy(window, scheduledWindowSchema, path, parameters), path);
  });
}

/** One number stands for a list of one. */
function tidyList(value: unknown, field: string, parameters: Parameters): unknown {
  const items = Array.isArray(value) || value instanceof Float64Array ? value : [value];
  return Array.from(items as unknown[], (item) => tidyNumbers(item, field, parameters));
}

/** A number, or a list of them. */
function tidyNumbers(value: unknown, field: string, parameters: Parameters): unknown {
  const tidied = (item: unknown): unknown => tidyNumber(item, field, parameters);
  return Array.isArray(value) ? Array.from(value, tidied) : tidied(value);
}

function tidyDomain(value: unknown, field: string, parameters: Parameters): unknown {
  const interval = (ends: unknown): unknown => {
    if (!Array.isArray(ends) || ends.length !== 2)
      throw unexpected(field, "two numbers, such as [0, 1]", ends);
    return Array.from(ends, (end) => conform(real, tidyNumber(end, field, parameters), field));
  };
  if (!Array.isArray(value) || !value.some(Array.isArray)) return interval(value);
  if (value.length === 2) return Array.from(value, interval);
  const fix = value.length > 2 ? NO_THIRD_DIMENSION : "For a line, write [0, 1]";
  throw new InputError(
    field,
    `expected two intervals, such as [[0, 2], [0, 1]], but found ${value.length}. ${fix}.`,
  );
}

function tidyPeriodic(value: unknown): unknown {
  const word = typeof value === "string" ? value.trim().toLowerCase() : "";
  if (word === "x" || word === "y") return word;
  return word === "true" || word === "false" ? word === "true" : value;
}

function tidy(value: unknown, shape: SchemaNode, path: string, parameters: Parameters): unknown {
  const { type, wrapped, entries, options } = shape;
  // Other languages write an absent value as null.
  if (wrapped)
    return value === undefined || value === null ? undefined : tidy(value, wrapped, path, parameters);
  if (entries) return tidyObject(value === undefined ? {} : value, entries, path, parameters);
  if (value === undefined) {
    throw new InputError(path, `this field is missing. Add ${v.getDescription(shape as v.GenericSchema)}.`);
  }
  if (type === "record") return {};
  if (/^(output|grid\.control)\./.test(path) && type === "array") return tidyList(value, path, parameters);
  if (path === "parareal.coarse" && type === "union") return tidyCoarse(value, path, parameters);
  if (path.startsWith("parareal.coarse.")) return tidyList(value, path, parameters);
  if (path === "grid.schedule") return tidySchedule(value, path, parameters);
  if (type === "string" || type === "array" || type === "boolean") return value;
  if (path === "problem.periodic") return tidyPeriodic(value);
  if (path === "problem.domain") return tidyDomain(value, path, parameters);
  if (path === "grid.elements") return tidyNumbers(value, path, parameters);
  if (path === "grid.nodes") return tidyNodes(value, path, parameters);
  if (type === "picklist" && options) return tidyOption(value, options, path);
  return type === "union" && typeof value === "string" ? value : tidyNumber(value, path, parameters);
}

function tidyObject(
  value: unknown,
  entries: Record<string, SchemaNode>,
  path: string,
  parameters: Parameters,
): unknown {
  const keys = Object.keys(entries);
  if (!isObject(value)) {
    const example =
      "type" in entries ? 'such as {"type": "neumann", "value": 0}' : `with ${listed(keys, "and")}`;
    throw unexpected(path, `an object ${example}`, value);
  }
  const stranger = Object.keys(value).find((key) => !keys.includes(key));
  if (stranger !== undefined) {
    throw new InputError(
      within(path, excerpt(stranger)),
      `unknown key. ${adviseOnKey(stranger, keys, path)}`,
    );
  }
  const tidied = keys.map((key) => [key, tidy(value[key], entries[key], within(path, key), parameters)]);
  return Object.fromEntries(tidied.filter(([, item]) => item !== undefined));
}

/** Text is read as a constant formula, so "2^20" and "2pi" serve as well as "1000". */
export function tidyNumber(value: unknown, field: string, parameters: Parameters): unknown {
  let number = value;
  if (typeof value === "string") {
    // "1e" is a slip, not 1 times Euler's number.
    if (!/\S/.test(value) || /\de$/.test(value)) return value;
    const isPlain = /^[-+]?\d{1,20}(\.\d{0,20})?(e[-+]?\d{1,3})?$/i.test(value);
    number = isPlain
      ? Number(value)
      : constantValue(parseFormula(value, { field, variables: [], parameters }));
  }
  if (typeof number !== "number") return value;
  if (!Number.isFinite(number)) throw unexpected(field, "a finite number", value);
  // JSON has no -0.
  return number + 0;
}

function tidyOption(value: unknown, options: unknown[], field: string): unknown {
  if (typeof value !== "string") return value;
  if (typeof options[0] === "number") return /^\s*[\d.]+\s*$/.test(value) ? Number(value) : value;
  const typed = value.normalize("NFKC").trim().toLowerCase();
  if (field.endsWith(".type") && typed === "periodic") {
    throw new InputError(
      field,
      'to join the ends, set problem.periodic to true (on a plane, also "x" or "y") and remove their conditions.',
    );
  }
  const spellings = options.map(String);
  const match = spellings.find((option) => option.toLowerCase() === typed);
  const near = match ?? closest(typed, spellings);
  if (match !== undefined || near === undefined) return match ?? value;
  const choices = listed(spellings.map(quote), "or");
  throw new InputError(field, `expected ${choices}, but found ${quote(value)}. Did you mean "${near}"?`);
}
