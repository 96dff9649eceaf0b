import * as v from "valibot";
import { InputError } from "../errors.ts";
import { constantValue } from "../formula/javascript.ts";
import { parameterNameFault } from "../formula/names.ts";
import { parseFormula } from "../formula/parse.ts";
import { closest, excerpt, listed, quote } from "../formula/spelling.ts";
import { SPEC_VERSION, specSchema } from "./schema.ts";

/** What this file reads of a Valibot schema. */
interface Shape {
  type: string;
  wrapped?: Shape;
  entries?: Record<string, Shape>;
  items?: Shape[];
  options?: unknown[];
}

type Parameters = Record<string, number>;

/** Names from textbooks and other programs, in lower case. */
const SYNONYMS = new Map(
  Object.entries({
    endTime: "t tend tmax tfinal finaltime time end",
    initial: "u0 ic init initialcondition",
    diffusion: "a d diffusivity",
    advection: "b velocity convection",
    source: "f forcing",
    parameters: "params constants",
    elements: "nx nodes cells",
    steps: "nt timesteps nsteps dt tau",
    stepsPerWindow: "j windows window",
    order: "q bdf",
    tolerance: "tol rtol",
    maxIterations: "iterations maxiter maxit",
    left: "boundary bc",
  }).flatMap(([key, others]) => others.split(" ").map((other) => [other, key] as const)),
);

const RUN_OPTIONS = ["backend", "precision", "reference", "kernel", "threads"];

/**
 * A copy of `input` as it was meant: numbers out of their quotes and options in their own letter case.
 * Refuses keys that are unknown or missing, and leaves the values to the schema.
 */
export function tidySpec(input: unknown): { spec: unknown; parameters: Parameters } {
  if (!isObject(input)) {
    throw new InputError(
      "",
      `a spec is an object with "problem", "grid" and "parareal", but this is ${describe(input)}.`,
    );
  }
  const { $schema: _editorHint, ...fields } = input;
  // A newer format may have keys that are unknown here, so the version comes first.
  const version = typeof fields.version === "string" ? Number(fields.version) : fields.version;
  if (typeof version === "number" && version > SPEC_VERSION) {
    const fix = `This release reads version ${SPEC_VERSION}: upgrade parareal-webgpu`;
    throw new InputError("version", `the spec is in the newer format of version ${version}. ${fix}.`);
  }
  const parameters = tidyParameters(isObject(fields.problem) ? fields.problem.parameters : undefined);
  return { spec: tidy(fields, specSchema, "", parameters), parameters };
}

/** A value for a message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "function" || typeof value === "bigint") return `a ${typeof value}`;
  return isObject(value) ? "an object" : excerpt(String(value));
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function within(path: string, key: string): string {
  return path === "" ? key : `${path}.${key}`;
}

function tidyParameters(input: unknown): Parameters {
  if (input === undefined || input === null) return {};
  if (!isObject(input)) {
    throw new InputError(
      "problem.parameters",
      `expected an object such as {"c": 4}, but found ${describe(input)}.`,
    );
  }
  const entries = Object.entries(input).map(([name, given]) => {
    const field = `problem.parameters.${excerpt(name)}`;
    const fault = parameterNameFault(name);
    if (fault) throw new InputError(field, `${fault}. Give the parameter another name.`);
    const value = tidyNumber(given, field, {});
    if (typeof value !== "number")
      throw new InputError(field, `expected a number, but found ${describe(given)}.`);
    return [name, value];
  });
  return Object.fromEntries(entries);
}

function tidy(value: unknown, shape: Shape, path: string, parameters: Parameters): unknown {
  const { type, wrapped, entries, items, options } = shape;
  // Other languages write an absent value as null.
  if (wrapped)
    return value === undefined || value === null ? undefined : tidy(value, wrapped, path, parameters);
  if (entries) return tidyObject(value === undefined ? {} : value, entries, path, parameters);
  if (value === undefined) {
    throw new InputError(path, `this field is missing. Add ${v.getDescription(shape as v.GenericSchema)}.`);
  }
  if (type === "record") return {};
  if (items) {
    if (!Array.isArray(value) || value.length !== items.length) {
      throw new InputError(path, `expected two numbers, such as [0, 1], but found ${describe(value)}.`);
    }
    return Array.from(value, (item) => tidyNumber(item, path, parameters));
  }
  if (type === "picklist" && options) return tidyOption(value, options.map(String), options, path);
  return type === "union" && typeof value === "string" ? value : tidyNumber(value, path, parameters);
}

function tidyObject(
  value: unknown,
  entries: Record<string, Shape>,
  path: string,
  parameters: Parameters,
): unknown {
  const keys = Object.keys(entries);
  if (!isObject(value)) {
    const example =
      "type" in entries ? 'such as {"type": "neumann", "value": 0}' : `with ${listed(keys, "and")}`;
    throw new InputError(path, `expected an object ${example}, but found ${describe(value)}.`);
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
function tidyNumber(value: unknown, field: string, parameters: Parameters): unknown {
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
  if (!Number.isFinite(number))
    throw new InputError(field, `expected a finite number, but found ${describe(value)}.`);
  // JSON has no -0.
  return number + 0;
}

function tidyOption(value: unknown, spellings: string[], options: unknown[], field: string): unknown {
  if (typeof value !== "string") return value;
  if (typeof options[0] === "number") return /^\s*[\d.]+\s*$/.test(value) ? Number(value) : value;
  const typed = value.normalize("NFKC").trim().toLowerCase();
  const match = spellings.find((option) => option.toLowerCase() === typed);
  const near = match ?? closest(typed, spellings);
  if (match !== undefined || near === undefined) return match ?? value;
  const choices = listed(spellings.map(quote), "or");
  throw new InputError(field, `expected ${choices}, but found ${quote(value)}. Did you mean "${near}"?`);
}

/** Every key of the spec, with the first section that has it. */
function homes(shape: Shape = specSchema, path = ""): [key: string, section: string][] {
  return Object.entries((shape.wrapped ?? shape).entries ?? {}).flatMap(([key, inner]) => [
    [key, path] as [string, string],
    ...homes(inner, within(path, key)),
  ]);
}

function adviseOnKey(key: string, keys: string[], path: string): string {
  const bare = key.slice(0, 64).replace(/[-_\s]/g, "");
  if (RUN_OPTIONS.includes(bare.toLowerCase())) {
    return `It is a run option and not part of the spec: pass it to solve(), or as --${bare.toLowerCase()}.`;
  }
  const all = homes();
  const known = all.map(([name]) => name);
  const meant = SYNONYMS.get(bare.toLowerCase()) ?? closest(bare, [...keys, ...known]);
  if (meant !== undefined && keys.includes(meant)) return `Did you mean "${meant}"?`;
  const home = all.find(([name]) => name === meant)?.[1];
  if (home !== undefined) {
    const place = home === "" ? "at the top level" : `in "${home}"`;
    return meant === key ? `It belongs ${place}.` : `Did you mean "${meant}", ${place}?`;
  }
  if (path === "" && (key === "status" || key === "spec")) return 'If this is a result, run its "spec" part.';
  return `The keys here are ${listed(keys, "and")}.`;
}
