import { constantValue } from "./evaluate.ts";
import {
  binary,
  bottomUp,
  call,
  type Expression,
  isNumber,
  negate,
  number,
  ONE,
  withChildren,
  ZERO,
} from "./tree.ts";

/**
 * Folds numbers and drops identities. Parameters stay symbolic, so the result has the same shape
 * whatever their values.
 */
export const simplify: (expression: Expression) => Expression = bottomUp<Expression>((node, parts) => {
  const rebuilt = withChildren(node, parts);
  const isNumeric = parts.length > 0 && parts.every((part) => part.kind === "number");
  return isNumeric ? number(constantValue(rebuilt)) : dropIdentity(rebuilt);
});

function dropIdentity(node: Expression): Expression {
  if (node.kind === "negate") return node.operand.kind === "negate" ? node.operand.operand : node;
  if (node.kind === "choice") {
    const { condition, yes, no } = node;
    if (condition.kind !== "number" || Number.isNaN(condition.value)) return node;
    return condition.value === 0 ? no : yes;
  }
  if (node.kind !== "binary") return node;
  const { left, right } = node;
  switch (node.operator) {
    case "+":
      if (isNumber(left, 0)) return right;
      if (right.kind === "negate") return binary("-", left, right.operand);
      return isNumber(right, 0) ? left : node;
    case "-":
      if (isNumber(left, 0)) return dropIdentity(negate(right));
      if (right.kind === "negate") return binary("+", left, right.operand);
      return isNumber(right, 0) ? left : node;
    case "*":
      for (const [factor, other] of [
        [left, right],
        [right, left],
      ]) {
        if (isNumber(factor, 0)) return ZERO;
        if (isNumber(factor, 1)) return other;
        if (isNumber(factor, -1)) return dropIdentity(negate(other));
      }
      return node;
    case "/":
      return isNumber(right, 1) ? left : node;
    case "^":
      if (isNumber(right, 0)) return ONE;
      if (left.kind === "constant" && left.name === "e") return call("exp", right);
      return isNumber(right, 1) ? left : node;
    default:
      return node;
  }
}
