import type { LookupPart, Table } from "./table.ts";

/**
 * A species' value or its gradient, by the species' place in the spec: u, u1, u2 ... and u_x, u1_x, u2_x ...
 * The names that the user gave them reach no tree, and so no generated code.
 */
export type Unknown = `u${"" | number}${"" | "_x"}`;

export type Variable = Unknown | "x" | "y" | "t";

export function unknown(species: number, isGradient = false): Unknown {
  return `u${species === 0 ? "" : species}${isGradient ? "_x" : ""}`;
}

export function isUnknown(name: Variable): name is Unknown {
  return name.startsWith("u");
}

export function describeUnknown(name: Unknown): { species: number; isGradient: boolean } {
  return { species: Number.parseInt(name.slice(1), 10) || 0, isGradient: name.endsWith("_x") };
}

export type Operator = "+" | "-" | "*" | "/" | "^" | "<" | "<=" | ">" | ">=" | "==" | "!=" | "and" | "or";

/** A checked formula. Generated code is written from this tree, never from the user's text. */
export type Expression =
  | { kind: "number"; value: number }
  | { kind: "constant"; name: string; value: number }
  | { kind: "variable"; name: Variable }
  | { kind: "column"; table: "space" | "time" | "parameter"; index: number }
  | { kind: "negate"; operand: Expression }
  | { kind: "binary"; operator: Operator; left: Expression; right: Expression }
  | { kind: "call"; name: string; operands: Expression[] }
  | { kind: "lookup"; table: Table; part: LookupPart; argument: Expression }
  | { kind: "choice"; condition: Expression; yes: Expression; no: Expression };

export const ZERO: Expression = { kind: "number", value: 0 };
export const ONE: Expression = { kind: "number", value: 1 };

export function number(value: number): Expression {
  return { kind: "number", value };
}

/** A number from the spec that stays symbolic, as a parameter does. Different values need different names. */
export function namedNumber(name: string, value: number): Expression {
  return { kind: "constant", name, value };
}

export function variable(name: Variable): Expression {
  return { kind: "variable", name };
}

export function negate(operand: Expression): Expression {
  return { kind: "negate", operand };
}

export function binary(operator: Operator, left: Expression, right: Expression): Expression {
  return { kind: "binary", operator, left, right };
}

export function call(name: string, ...operands: Expression[]): Expression {
  return { kind: "call", name, operands };
}

export function choice(condition: Expression, yes: Expression, no: Expression): Expression {
  return { kind: "choice", condition, yes, no };
}

export function isNumber(node: Expression, value: number): boolean {
  return node.kind === "number" && node.value === value;
}

/** Whether the node applies one of these operators. */
export function isBinary<Wanted extends Operator>(
  node: Expression,
  ...operators: Wanted[]
): node is Expression & { kind: "binary"; operator: Wanted } {
  return node.kind === "binary" && operators.includes(node.operator as Wanted);
}

export function children(node: Expression): Expression[] {
  switch (node.kind) {
    case "negate":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "call":
      return node.operands;
    case "lookup":
      return [node.argument];
    case "choice":
      return [node.condition, node.yes, node.no];
    default:
      return [];
  }
}

/** The node itself where nothing changed, so that work on it is not repeated. */
export function withChildren(node: Expression, parts: Expression[]): Expression {
  if (children(node).every((part, index) => part === parts[index])) return node;
  switch (node.kind) {
    case "negate":
      return negate(parts[0]);
    case "binary":
      return binary(node.operator, parts[0], parts[1]);
    case "call":
      return call(node.name, ...parts);
    case "lookup":
      return { ...node, argument: parts[0] };
    case "choice":
      return choice(parts[0], parts[1], parts[2]);
    default:
      return node;
  }
}

/**
 * A function of a tree, computed from the leaves up and once a node. Derivatives and chained
 * comparisons share nodes, so a plain recursion could take exponential time.
 */
export function bottomUp<T>(visit: (node: Expression, parts: T[]) => T): (root: Expression) => T {
  const done = new WeakMap<Expression, T>();
  return (root) => {
    if (done.has(root)) return done.get(root) as T;
    const pending = [root];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      const parts = done.has(node) ? null : children(node);
      const depth = pending.length;
      for (let k = (parts?.length ?? 0) - 1; parts && k >= 0; k--)
        if (!done.has(parts[k])) pending.push(parts[k]);
      if (pending.length > depth) continue;
      pending.pop();
      if (parts)
        done.set(
          node,
          visit(
            node,
            parts.map((part) => done.get(part) as T),
          ),
        );
    }
    return done.get(root) as T;
  };
}

/** A function that gives equal subtrees the same object, so that `bottomUp` visits them once. */
export function sharing(): (root: Expression) => Expression {
  const known = new Map<string, { id: number; node: Expression }>();
  const entry = bottomUp<{ id: number; node: Expression }>((node, parts) => {
    const key = `${label(node)}(${parts.map((part) => part.id)})`;
    const nodes = parts.map((part) => part.node);
    const found = known.get(key) ?? { id: known.size, node: withChildren(node, nodes) };
    known.set(key, found);
    return found;
  });
  return (root) => entry(root).node;
}

export function label(node: Expression): string {
  if (node.kind === "binary") return node.operator;
  if (node.kind === "call") return node.name;
  if (node.kind === "lookup") return `${node.part} of ${node.table.name}`;
  return node.kind === "negate" || node.kind === "choice" ? node.kind : Object.values(node).join(" ");
}

/** A term of a sum or a factor of a product. An inverted one is subtracted, or divides. */
export interface Link {
  operand: Expression;
  inverted: boolean;
}

const LONGEST_UNBALANCED_CHAIN = 8;

/** Joins links, of which the first is not inverted. Long chains are halved, to keep trees shallow. */
export function chain(links: Link[], operator: Operator, inverse: Operator = operator): Expression {
  if (links.length <= LONGEST_UNBALANCED_CHAIN) {
    let joined = links[0].operand;
    for (const link of links.slice(1))
      joined = binary(link.inverted ? inverse : operator, joined, link.operand);
    return joined;
  }
  const middle = links.length >> 1;
  const flip = links[middle].inverted;
  const rest = links.slice(middle).map(({ operand, inverted }) => ({ operand, inverted: inverted !== flip }));
  const first = chain(links.slice(0, middle), operator, inverse);
  return binary(flip ? inverse : operator, first, chain(rest, operator, inverse));
}

const BITS = { x: 1, y: 2, t: 4, space: 3, time: 4, parameter: 0 };
const FIRST_UNKNOWN_BIT = 8;

/** A set of variables is a 31-bit mask, which has room for 14 species. */
function bitOf(name: Variable): number {
  if (!isUnknown(name)) return BITS[name];
  const { species, isGradient } = describeUnknown(name);
  return FIRST_UNKNOWN_BIT << (2 * species + Number(isGradient));
}

const dependencies = bottomUp<number>((node, parts) => {
  if (node.kind === "variable") return bitOf(node.name);
  return node.kind === "column" ? BITS[node.table] : parts.reduce((all, part) => all | part, 0);
});

/** A space column depends on x and y, and a time column on t. */
export function dependsOn(expression: Expression, name: Variable): boolean {
  return (dependencies(expression) & bitOf(name)) !== 0;
}

export function dependsOnSpace(expression: Expression): boolean {
  return (dependencies(expression) & BITS.space) !== 0;
}

/** Whether it holds any species or gradient. */
export function dependsOnState(expression: Expression): boolean {
  return dependencies(expression) >= FIRST_UNKNOWN_BIT;
}

export function isConstant(expression: Expression): boolean {
  return dependencies(expression) === 0;
}

/** The tables that some formulas call, each once. */
export function tablesIn(expressions: Expression[]): Table[] {
  const found = new Set<Table>();
  expressions.forEach(bottomUp((node) => node.kind === "lookup" && found.add(node.table)));
  return [...found];
}
