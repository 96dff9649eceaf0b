import { isOpen } from "../../problem/open-spec.ts";
import { parseSpec } from "../../problem/spec.ts";

/**
 * A valid spec as the user wrote it. Where a `Spec` has a number, this may have the formula that was
 * typed for it, such as "2pi" or a parameter's name. Links and saved files hold this form, so that the
 * number still follows its parameters afterwards.
 */
export type WrittenSpec = Record<string, unknown>;

/** New values by dotted path into the spec, applied in order. Null removes the field. */
export type Edits = Record<string, unknown>;

type Tree = Record<string, unknown>;

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null;

const child = (node: unknown, name: string): unknown =>
  isTree(node) && Object.hasOwn(node, name) ? node[name] : undefined;

/** Checks `input` and fills in its defaults, as `parseSpec` does, but keeps the formulas of numbers. */
export function writtenSpec(input: unknown): WrittenSpec {
  const parsed = parseSpec(input);
  const implied = [
    // What was worked out from the nodes must go on following them.
    ...(parsed.grid.nodes === undefined ? [] : ["problem.domain", "grid.elements"]),
    // What is left to the solver must stay so.
    ...(isOpen(parsed) ? ["grid.tolerance", "grid.scheme", "parareal.start"] : []),
  ].filter((path) => valueAt(input, path) == null);
  const removals = Object.fromEntries(implied.map((path) => [path, null]));
  const sections = Object.entries(withEdits(withFormulas(parsed, input) as WrittenSpec, removals));
  const isEmpty = (name: string, fields: unknown): boolean =>
    (name === "grid" || name === "parareal") && Object.keys(fields as Tree).length === 0;
  return Object.fromEntries(sections.filter(([name, fields]) => !isEmpty(name, fields)));
}

function withFormulas(parsed: unknown, input: unknown): unknown {
  if (typeof parsed === "number")
    return typeof input === "string" && input !== String(parsed) ? input : parsed;
  if (Array.isArray(parsed)) return parsed.map((item, i) => withFormulas(item, child(input, String(i))));
  if (!isTree(parsed)) return parsed;
  return Object.fromEntries(
    Object.entries(parsed).map(([name, value]) => [
      name,
      name === "points" && Array.isArray(value) ? value : withFormulas(value, child(input, name)),
    ]),
  );
}

export function valueAt(spec: unknown, path: string): unknown {
  return path.split(".").reduce(child, spec);
}

/** An unchecked copy of `spec` with the edits made. */
export function withEdits(spec: WrittenSpec, edits: Edits): Tree {
  return Object.entries(edits).reduce(
    (tree, [path, value]) => withValue(tree, path.split("."), value) as Tree,
    spec,
  );
}

function withValue(node: unknown, [name, ...deeper]: string[], value: unknown): unknown {
  if (value === null && child(node, name) === undefined) return node;
  const inner = deeper.length > 0 ? withValue(child(node, name), deeper, value) : value;
  if (Array.isArray(node)) return node.map((item, i) => (String(i) === name ? inner : item));
  const copy = { ...(isTree(node) && node), [name]: inner };
  if (inner === null) delete copy[name];
  return copy;
}
