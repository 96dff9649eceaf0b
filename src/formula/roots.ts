import { constantValue } from "./evaluate.ts";
import { gathering } from "./gather.ts";
import { dependsOnState, type Expression, isBinary, isConstant } from "./tree.ts";

/**
 * Expressions in the unknowns at whose zero the formula's slope is infinite: what stands under a root or a
 * logarithm, without the max(..., 0) or abs that guards it. One in a branch of a choice is 0 where that is not taken.
 */
export const rootArguments: (formula: Expression) => Expression[] = gathering((node) => {
  const radicand = radicandOf(node);
  return radicand && dependsOnState(radicand) ? [unguarded(radicand)] : [];
});

function radicandOf(node: Expression): Expression | null {
  if (node.kind === "call" && ["sqrt", "log", "log10"].includes(node.name)) return node.operands[0];
  if (!isBinary(node, "^") || !isConstant(node.right)) return null;
  const power = constantValue(node.right);
  return power > 0 && power < 1 ? node.left : null;
}

function unguarded(node: Expression): Expression {
  if (node.kind !== "call" || (node.name !== "abs" && node.name !== "max")) return node;
  const varying = node.operands.filter(dependsOnState);
  return varying.length === 1 ? unguarded(varying[0]) : node;
}
