import { isFarRanging, magnifiedNodes } from "./ranges.ts";
import { simplify } from "./simplify.ts";
import { settleTies } from "./ties.ts";
import {
  bottomUp,
  call,
  chain,
  dependsOn,
  dependsOnSpace,
  dependsOnState,
  type Expression,
  isBinary,
  isConstant,
  type Link,
  negate,
  ONE,
  sharing,
  withChildren,
} from "./tree.ts";

export interface Separation {
  /** The expressions in terms of the unknowns, constants and columns. */
  mixed: Expression[];
  /** What each space column tabulates: a formula in position alone. */
  space: Expression[];
  /** Likewise in t alone. */
  time: Expression[];
}

type Table = "space" | "time";

/**
 * Replaces each largest part in x alone or t alone by a column, to be tabulated once in float64.
 * A column may be non-finite where a choice does not take it, as in `x > u ? log(x) : 0`.
 */
export function separate(expressions: Expression[]): Separation {
  const share = sharing();
  const tables = { space: new Map<Expression, number>(), time: new Map<Expression, number>() };
  const column = (table: Table, part: Expression): Expression => {
    const shared = share(part);
    const index = tables[table].get(shared) ?? tables[table].size;
    tables[table].set(shared, index);
    return { kind: "column", table, index };
  };

  // Lazy, so that only the largest parts become columns.
  const replacement = bottomUp<() => Expression>((node, parts) => {
    let result: Expression | undefined;
    const table = tableOf(node);
    const replace = (): Expression => {
      if (table) return column(table, node);
      const replaced = parts.map((part) => part());
      return withChildren(node, replaced);
    };
    return () => {
      result ??= replace();
      return result;
    };
  });

  const tabulated = expressions.map((expression) => replacement(share(regroup(simplify(expression))))());

  // A shader's column has the range of an f32. Where that may not do, as for the divisor of
  // u / (1 + exp(500x)), two more columns hold the mantissa and the exponent apart.
  const magnified = magnifiedNodes(tabulated);
  const extend = bottomUp<Expression>((node, parts) => {
    if (node.kind !== "column" || !magnified.has(node)) return withChildren(node, parts);
    const table = node.table as Table;
    const part = [...tables[table].keys()][node.index];
    if (!isFarRanging(part)) return node;
    const halves = ["mantissaOf", "exponentOf"].map((name) => column(table, call(name, part)));
    return call("extended", node, ...halves);
  });

  const mixed = tabulated.map((expression) => settleTies(extend(expression)));
  return { mixed, space: [...tables.space.keys()], time: [...tables.time.keys()] };
}

function tableOf(node: Expression): Table | undefined {
  if (dependsOnState(node) || dependsOnSpace(node) === dependsOn(node, "t")) return undefined;
  return dependsOnSpace(node) ? "space" : "time";
}

function isMixed(node: Expression): boolean {
  return !isConstant(node) && !tableOf(node);
}

/** A derivative shares its subtrees, and flattening them all would take exponential time. */
const MOST_LINKS = 64;

/** Brings together the terms of a sum, or the factors of a product, that one column can hold. */
const regroup = bottomUp<Expression>((original, parts) => {
  if (!isMixed(original)) return original;
  const node = withChildren(original, parts);
  if (!isBinary(node, "+", "-", "*", "/")) return node;
  const isSum = node.operator === "+" || node.operator === "-";
  const links = flatten(node, isSum);
  const space = links.filter(({ operand }) => tableOf(operand) === "space");
  const time = links.filter(({ operand }) => tableOf(operand) === "time");
  if (space.length + time.length === 0) return node;
  // A constant factor rides in a column for free. A constant term stays out: in `x - t + 0.5 > 0`
  // it would cancel inside the column, where settleTies cannot see its size.
  const constants = isSum ? [] : links.filter(({ operand }) => isConstant(operand));
  (time.length > 0 ? time : space).unshift(...constants);
  if (space.length < 2 && time.length < 2) return node;
  const groups = [space, time].filter((group) => group.length > 0);
  const rest = links.filter((link) => !space.includes(link) && !time.includes(link));
  const { operand, inverted } = join([...groups.map((group) => join(group, isSum)), ...rest], isSum);
  if (!inverted) return operand;
  return isSum ? negate(operand) : { kind: "binary", operator: "/", left: ONE, right: operand };
});

function flatten(root: Expression, isSum: boolean): Link[] {
  const [operator, inverse] = isSum ? (["+", "-"] as const) : (["*", "/"] as const);
  const links: Link[] = [];
  const pending: Link[] = [{ operand: root, inverted: false }];
  for (let link = pending.pop(); link; link = pending.pop()) {
    const { operand, inverted } = link;
    if (
      isBinary(operand, operator, inverse) &&
      isMixed(operand) &&
      links.length + pending.length < MOST_LINKS
    ) {
      pending.push(
        { operand: operand.right, inverted: inverted !== (operand.operator === inverse) },
        { operand: operand.left, inverted },
      );
    } else {
      links.push(link);
    }
  }
  return links;
}

/** One link for many, in their order, so that a product stays in range as the user's did. */
function join(links: Link[], isSum: boolean): Link {
  const first = links.find((link) => !link.inverted);
  const ordered = first
    ? [first, ...links.filter((link) => link !== first)]
    : links.map(({ operand }) => ({ operand, inverted: false }));
  return { operand: isSum ? chain(ordered, "+", "-") : chain(ordered, "*", "/"), inverted: !first };
}
