import { constantValue } from "./evaluate.ts";
import type { Table } from "./table.ts";
import { bottomUp, type Expression, isConstant, label, withChildren } from "./tree.ts";

/** Formulas whose parameters have become run-time values, so that one kernel serves all values. */
export interface Lifted<Formulas> {
  formulas: Formulas;
  /** What the columns of the table `parameter` hold. */
  parameters: Float64Array;
  /** The same for formulas that differ only in their parameters' values. */
  key: string;
}

/**
 * Replaces each largest constant part that holds a parameter by a column of the table `parameter`.
 * `formulas` is any nest of arrays and records; whatever else it holds goes into the key as it is.
 */
export function liftParameters<Formulas>(formulas: Formulas): Lifted<Formulas> {
  const values: number[] = [];
  const places = new Map<string, number>();
  const placeOf = (description: string): number => {
    if (!places.has(description)) places.set(description, places.size);
    return places.get(description) as number;
  };
  const identify = bottomUp<number>((node, parts) => placeOf(`${shapeOf(node)}(${parts})`));

  const columns = new Map<number, Expression>();
  const lift = bottomUp<Expression>((node, parts) => {
    if (!isConstant(node) || !holdsParameter(node)) return withChildren(node, parts);
    const id = identify(node);
    if (!columns.has(id))
      columns.set(id, { kind: "column", table: "parameter", index: values.push(constantValue(node)) - 1 });
    return columns.get(id) as Expression;
  });

  const outline = JSON.stringify(mapFormulas(formulas, identify));
  const lifted = mapFormulas(formulas, lift) as Formulas;
  return { formulas: lifted, parameters: Float64Array.from(values), key: `${outline} ${[...places.keys()]}` };
}

const holdsParameter = bottomUp<boolean>((node, parts) => node.kind === "constant" || parts.includes(true));

function shapeOf(node: Expression): string {
  if (node.kind === "constant") return `constant ${node.name}`;
  return node.kind === "lookup" ? `${label(node)} ${digestOf(node.table)}` : label(node);
}

const digests = new WeakMap<Table, string>();

/** A kernel holds its tables, so they belong to its key. */
function digestOf(table: Table): string {
  if (!digests.has(table)) {
    let [first, second] = [0, 0];
    for (const { buffer, byteOffset, length } of [table.arguments, table.values]) {
      for (const word of new Int32Array(buffer, byteOffset, 2 * length)) {
        first = Math.imul(first ^ word, 0x9e3779b1) ^ (first >>> 15);
        second = Math.imul(second + word, 0x85ebca6b) ^ (second >>> 13) ^ first;
      }
    }
    digests.set(table, `${table.interpolation} ${table.outside} ${table.values.length} ${first} ${second}`);
  }
  return digests.get(table) as string;
}

function mapFormulas(nest: unknown, change: (formula: Expression) => unknown): unknown {
  if (Array.isArray(nest)) return nest.map((part) => mapFormulas(part, change));
  if (typeof nest !== "object" || nest === null) return nest;
  if ("kind" in nest) return change(nest as Expression);
  return Object.fromEntries(Object.entries(nest).map(([name, part]) => [name, mapFormulas(part, change)]));
}
