import { bottomUp, children, type Expression, isConstant } from "./tree.ts";

const STEEP_FUNCTIONS = ["exp", "sinh", "cosh", "sech", "erfc", "log", "log10"];

/** Whether the value may be infinite, or span more orders of magnitude than an f32 does. */
export const isFarRanging: (expression: Expression) => boolean = bottomUp<boolean>((node, parts) => {
  if (isConstant(node)) return false;
  if (parts.includes(true)) return true;
  if (node.kind === "call") return STEEP_FUNCTIONS.includes(node.name);
  if (node.kind !== "binary") return false;
  const { operator, right } = node;
  if (operator === "^") return !(right.kind === "number" && right.value > 0 && right.value <= 4);
  return operator === "/" && !isConstant(right);
});

/**
 * The nodes whose small values can decide the result, as a divisor's do. The others reach it only
 * through sums and tame products, where what is tiny beside the node's largest value is lost anyway.
 */
export function magnifiedNodes(roots: Expression[]): Set<Expression> {
  const seen = { plain: new Set<Expression>(), magnified: new Set<Expression>() };
  const pending = roots.map((node) => ({ node, magnified: false }));
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { node, magnified } = item;
    const visited = magnified ? seen.magnified : seen.plain;
    if (visited.has(node)) continue;
    visited.add(node);
    for (const [index, part] of children(node).entries()) {
      pending.push({ node: part, magnified: magnified || magnifies(node, index) });
    }
  }
  return seen.magnified;
}

function magnifies(node: Expression, index: number): boolean {
  if (node.kind === "choice") return index === 0;
  if (node.kind === "call") return node.name !== "finiteOrZero";
  if (node.kind !== "binary" || node.operator === "+" || node.operator === "-") return false;
  if (node.operator === "*") return isFarRanging(index === 0 ? node.right : node.left);
  return !((node.operator === "/" || node.operator === "^") && !isFarRanging(node));
}
