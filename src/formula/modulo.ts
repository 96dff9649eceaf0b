import { binary, call, type Expression } from "./tree.ts";

/** mod(a, b), which has the sign of b. It is written out, so that no backend needs to know of it. */
export function modulo(a: Expression, b: Expression): Expression {
  return binary("-", a, binary("*", b, call("floor", binary("/", a, b))));
}

/** The a and b of a node that `modulo` made. One that was typed out does not share its parts so. */
export function moduloParts(node: Expression): [Expression, Expression] | null {
  if (node.kind !== "binary" || node.operator !== "-" || node.right.kind !== "binary") return null;
  const { left: b, right: whole } = node.right;
  const quotient = whole.kind === "call" && whole.name === "floor" ? whole.operands[0] : null;
  return quotient?.kind === "binary" && quotient.left === node.left && quotient.right === b
    ? [node.left, b]
    : null;
}
