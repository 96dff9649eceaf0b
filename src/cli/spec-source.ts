import { dirname } from "node:path";
import { InputError } from "../errors.ts";
import { quote } from "../formula/spelling.ts";
import { LIMITS } from "../problem/limits.ts";
import { presets } from "../problem/presets.ts";
import { readJson } from "../problem/read.ts";
import { parseSpec, type Spec } from "../problem/spec.ts";
import { mayHoldTables } from "../problem/tables/long-lists.ts";
import { readUpTo } from "./files.ts";
import { findPreset } from "./presets.ts";
import { type OnTableRead, withTableFiles } from "./table-files.ts";

/** The spec that `run` was given: a file or a preset, with the changes of `--set` and its tables' files read. */
export async function loadSpec(
  path: string | undefined,
  preset: string | undefined,
  changes: string[],
  onTableRead?: OnTableRead,
): Promise<Spec> {
  if (path !== undefined && preset === undefined) {
    return parseSpec(
      await withTableFiles(changes.reduce(withChange, await readDocument(path)), dirname(path), onTableRead),
    );
  }
  if (preset !== undefined && path === undefined)
    return parseSpec(await withTableFiles(changes.reduce(withChange, findPreset(preset)), ".", onTableRead));
  throw new InputError("", "give either a spec file or --preset NAME. `parareal presets` lists the names.");
}

async function readDocument(path: string): Promise<unknown> {
  try {
    const limitFor = (start: Uint8Array): number =>
      mayHoldTables(start) ? LIMITS.dataBytes : LIMITS.specBytes;
    return readJson(await readUpTo(path, LIMITS.specBytes, limitFor));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const hint = Object.hasOwn(presets, path) ? ` For the preset, write --preset ${path}.` : "";
    throw new InputError("", `${path === "-" ? "standard input" : path}: ${error.message}${hint}`);
  }
}

/** The value stays text unless it is a list or an object: a spec takes numbers in quotes. */
function withChange(document: unknown, change: string): unknown {
  const [, field, value] = /^\s*([^=\s]+)\s*=\s*(.*)$/s.exec(change) ?? [];
  const keys = field?.split(".");
  if (!keys || keys.length > LIMITS.jsonDepth) {
    throw new InputError(
      "set",
      `expected FIELD=VALUE, such as grid.elements=200, but found ${quote(change)}.`,
    );
  }
  return withValue(document, keys, /^[[{]/.test(value) ? readJson(value) : value);
}

function withValue(document: unknown, [key, ...inner]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const fields: Record<string, unknown> = { ...(typeof document === "object" && document) };
  return { ...fields, [key]: withValue(fields[key], inner, value) };
}
