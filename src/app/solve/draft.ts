import { useState } from "preact/hooks";
import { InputError } from "../../errors.ts";
import { parseSpec, type Spec } from "../../problem/spec.ts";
import type { Failure } from "./messages.ts";

/** By dotted path into the spec. Undefined removes the field. */
type Edits = Record<string, string | number | undefined>;

export const PARAMETERS = "problem.parameters";

/** The form's contents: the last good spec, under whatever has been typed since. */
export interface Draft {
  /** Empty where the spec has the value `blank` and nothing was typed, so that typing starts afresh. */
  text(path: string, blank?: string): string;
  edit(edits: Edits): void;
  discard(): void;
  /** Why the contents are not a spec. */
  fault: Failure | null;
}

export function useDraft(spec: Spec, onSpec: (spec: Spec) => void): Draft {
  const [state, setState] = useState<{ base: string; edits: Edits; fault: Failure | null } | null>(null);
  // A spec from elsewhere (a preset, a file, the back button) ends the typing.
  const { edits = {}, fault = null } = state?.base === JSON.stringify(spec) ? state : {};
  return {
    fault,
    text(path, blank) {
      if (Object.hasOwn(edits, path)) return String(edits[path] ?? "");
      const value = String(read(spec, path) ?? "");
      return value === blank ? "" : value;
    },
    discard: () => setState(null),
    edit(more) {
      const all = { ...edits, ...more };
      try {
        const next = applyEdits(spec, all);
        setState({ base: JSON.stringify(next), edits: all, fault: null });
        onSpec(next);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        setState({ base: JSON.stringify(spec), edits: all, fault: error });
      }
    },
  };
}

type Tree = Record<string, unknown>;

function descend(root: unknown, names: string[]): unknown {
  return names.reduce((node, name) => (node as Tree)[name], root);
}

function read(spec: Spec, path: string): unknown {
  return path === PARAMETERS ? listParameters(spec.problem.parameters) : descend(spec, path.split("."));
}

export function applyEdits(spec: Spec, edits: Edits): Spec {
  const copy = structuredClone(spec);
  for (const [path, value] of Object.entries(edits)) {
    const names = path.split(".");
    const parent = descend(copy, names.slice(0, -1)) as Tree;
    parent[names[names.length - 1]] = path === PARAMETERS ? readParameters(String(value)) : value;
  }
  return parseSpec(copy);
}

export function listParameters(parameters: Record<string, number>): string {
  return Object.entries(parameters)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
}

function readParameters(text: string): Record<string, string> {
  const parameters = new Map<string, string>();
  // Only a comma before a name separates, so that a decimal comma gets the parser's message.
  for (const item of text.split(/;|,(?=\s*(?:\p{L}|$))/u).filter((part) => part.trim() !== "")) {
    const [name, ...value] = item.split("=").map((part) => part.trim());
    if (value.length !== 1)
      throw new InputError(PARAMETERS, "write each as name = number: c = 4, width = 0.1");
    if (parameters.has(name)) throw new InputError(PARAMETERS, `${name} is given twice. Remove one.`);
    parameters.set(name, value[0]);
  }
  return Object.fromEntries(parameters);
}
