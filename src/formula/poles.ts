import { constantValue } from "./evaluate.ts";
import { gathering } from "./gather.ts";
import { isRemovable } from "./removable.ts";
import {
  binary,
  bottomUp,
  call,
  dependsOnState,
  type Expression,
  isBinary,
  isConstant,
  ZERO,
} from "./tree.ts";

/**
 * Expressions in the unknowns, one of which changes sign wherever the formula passes a pole: the factors
 * of its divisors, and the cosine under a tangent. One in a branch of a choice is 0 where that is not taken.
 */
export const poleFactors: (formula: Expression) => Expression[] = gathering(divisorFactors);

/** The same, in a form that does not depend on the sign of a parameter in an exponent. */
export const symbolicPoleFactors: (formula: Expression) => Expression[] = gathering((node) =>
  isBinary(node, "^") && isConstant(node.right) && node.right.kind !== "number"
    ? signFactors(node.left).map((factor) => binary("*", binary("<", node.right, ZERO), factor))
    : divisorFactors(node),
);

function divisorFactors(node: Expression): Expression[] {
  if (node.kind === "call" && node.name === "tan") return signFactors(call("cos", node.operands[0]));
  if (isBinary(node, "/"))
    return signFactors(node.right).filter((factor) => !isRemovable(node, node.left, factor));
  const isReciprocal = isBinary(node, "^") && isConstant(node.right) && constantValue(node.right) < 0;
  return isReciprocal ? signFactors(node.left) : [];
}

/** A square or a magnitude hides its zero from a test of signs, so they are taken apart. */
const signFactors = bottomUp<Expression[]>((node, parts) => {
  if (!dependsOnState(node)) return [];
  if (isBinary(node, "*")) return [...new Set(parts.flat())];
  const keepsZeros =
    node.kind === "negate" ||
    isBinary(node, "^", "/") ||
    (node.kind === "call" && (node.name === "abs" || node.name === "sqrt"));
  return keepsZeros ? parts[0] : [node];
});
