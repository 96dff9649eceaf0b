import { constantValue } from "./evaluate.ts";
import { bottomUp, choice, dependsOnState, type Expression, isConstant, ZERO } from "./tree.ts";

/** Shared branches of nested choices could double the list at every level. */
const MOST_ARGUMENTS = 64;

/**
 * Expressions in the unknowns at whose zero the formula's slope is infinite: what stands under a root or a
 * logarithm, without the max(..., 0) or abs that guards it. One in a branch of a choice is 0 where that is not taken.
 */
export const rootArguments: (formula: Expression) => Expression[] = bottomUp<Expression[]>((node, parts) => {
  const inner =
    node.kind === "choice"
      ? [
          ...parts[0],
          ...parts[1].map((argument) => choice(node.condition, argument, ZERO)),
          ...parts[2].map((argument) => choice(node.condition, ZERO, argument)),
        ]
      : parts.flat();
  const own = radicandOf(node);
  return [...new Set([...inner, ...(own && dependsOnState(own) ? [unguarded(own)] : [])])].slice(
    0,
    MOST_ARGUMENTS,
  );
});

function radicandOf(node: Expression): Expression | null {
  if (node.kind === "call" && ["sqrt", "log", "log10"].includes(node.name)) return node.operands[0];
  const [base, exponent] =
    node.kind === "binary" && node.operator === "^"
      ? [node.left, node.right]
      : node.kind === "call" && node.name === "pow"
        ? node.operands
        : [];
  if (!base || !isConstant(exponent)) return null;
  const power = constantValue(exponent);
  return power > 0 && power < 1 ? base : null;
}

function unguarded(node: Expression): Expression {
  if (node.kind !== "call" || (node.name !== "abs" && node.name !== "max")) return node;
  const varying = node.operands.filter(dependsOnState);
  return varying.length === 1 ? unguarded(varying[0]) : node;
}
