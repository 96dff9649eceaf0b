import { dirname } from "node:path";
import { InputError } from "../errors.ts";
import { excerpt, quote } from "../formula/spelling.ts";
import { spellingAmong } from "../formula/unicode-forms.ts";
import { LIMITS } from "../problem/limits.ts";
import { withoutGrid } from "../problem/open-spec.ts";
import { presets } from "../problem/presets.ts";
import { parseSpec, type Spec } from "../problem/spec.ts";
import { mayHoldLongLists } from "../studies/json-file/long-lists.ts";
import { readJson } from "../studies/json-file/read.ts";
import { type Claims, STANDARD_INPUT } from "./destination.ts";
import { readUpTo } from "./files.ts";
import { findPreset } from "./presets.ts";
import { withTableFiles } from "./table-files.ts";

/** A fault in the spec. Its field is no option's name, even where an unknown key is spelt like one. */
export class SpecError extends InputError {
  /** The argument of `--set` that gave the field its value, if one did. */
  readonly change: string | undefined;

  constructor({ field, detail, position }: InputError, changes: Change[]) {
    super(field, detail, position);
    const isWithin = (inner: string, outer: string): boolean => `${inner}.`.startsWith(`${outer}.`);
    this.change = changes.findLast((change) => isWithin(field, change.field))?.typed;
  }
}

interface Change {
  typed: string;
  field: string;
  value: unknown;
}

export interface SpecOptions {
  preset?: string;
  set?: string[];
  gridTolerance?: number;
}

/**
 * The spec that `run` was given: a file or a preset, with the changes of `--set` and its tables' files read.
 * Each file that is read goes into `claims`.
 */
export async function loadSpec(
  path: string | undefined,
  { preset, set = [], gridTolerance }: SpecOptions,
  claims: Claims,
  onTableRead: (name: string, summary: string, warnings: string[]) => void,
): Promise<Spec> {
  if ((path === undefined) === (preset === undefined))
    throw new InputError("", "give either a spec file or --preset NAME. `parareal presets` lists the names.");
  let document = path === undefined ? findPreset(preset as string) : await readDocument(path);
  if (path !== undefined) claims.input(path === "-" ? STANDARD_INPUT : path, "the run's own spec");
  const isObject = typeof document === "object" && document !== null && !Array.isArray(document);
  if (gridTolerance !== undefined && isObject) document = withoutGrid(document as object, gridTolerance);
  const changes = set.map(readChange);
  for (const { field, value } of changes) document = withValue(document, field.split("."), value);
  try {
    return parseSpec(
      await withTableFiles(document, dirname(path ?? "."), (name, summary, file, warnings) => {
        claims.input(file, `the data of the table ${name}`);
        onTableRead(name, summary, warnings);
      }),
    );
  } catch (error) {
    throw error instanceof InputError ? new SpecError(error, changes) : error;
  }
}

async function readDocument(path: string): Promise<unknown> {
  try {
    const limitFor = (start: Uint8Array): number =>
      mayHoldLongLists(start) ? LIMITS.dataBytes : LIMITS.specBytes;
    return readJson(await readUpTo(path, LIMITS.specBytes, limitFor));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const hint = Object.hasOwn(presets, path) ? ` For the preset, write --preset ${path}.` : "";
    throw new InputError("", `${path === "-" ? "standard input" : path}: ${error.message}${hint}`);
  }
}

/** The value stays text unless it is a list or an object: a spec takes numbers in quotes. */
function readChange(typed: string): Change {
  const [, field, value] = /^\s*([^=\s]+)\s*=\s*(.*)$/s.exec(typed) ?? [];
  if (!field || field.split(".").length > LIMITS.jsonDepth)
    throw new InputError(
      "set",
      `expected FIELD=VALUE, such as grid.elements=200, but found ${quote(typed)}.`,
    );
  // In a formula of the problem, "null" could be a parameter's name.
  if (value === "null" && !field.startsWith("problem")) return { typed, field, value: null };
  try {
    return { typed, field, value: /^[[{]/.test(value) ? readJson(value) : value };
  } catch (error) {
    throw error instanceof InputError
      ? new InputError("set", `the value of ${excerpt(field)}: ${error.message}`)
      : error;
  }
}

function withValue(document: unknown, [typed, ...inner]: string[], value: unknown): unknown {
  if (typed === undefined) return value;
  const fields: Record<string, unknown> = { ...(typeof document === "object" && document) };
  const key = spellingAmong(Object.keys(fields), typed);
  return { ...fields, [key]: withValue(fields[key], inner, value) };
}
