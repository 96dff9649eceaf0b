import { COMPARISONS } from "./tokens.ts";
import {
  binary,
  bottomUp,
  call,
  choice,
  dependsOn,
  dependsOnSpace,
  dependsOnState,
  type Expression,
  number,
  withChildren,
  ZERO,
} from "./tree.ts";

/** Well above two-float rounding, and far below any mesh width. */
const SLACK = number(2 ** -41);

/**
 * Treats values that differ only by rounding as equal, at the jumps of a separated expression in x and t.
 * A moving edge such as `x < 0.3*t` passes exactly through nodes of the mesh. Rounding would decide those
 * ties one way in float64 and another in two-float, and the backends would solve different problems.
 */
export const settleTies: (expression: Expression) => Expression = bottomUp<Expression>((original, parts) => {
  const node = withChildren(original, parts);
  if (dependsOnState(node) || !dependsOnSpace(node) || !dependsOn(node, "t")) return node;
  const [a, b] = parts;
  if (node.kind === "binary" && COMPARISONS.includes(node.operator)) {
    return binary(node.operator, snapped(binary("-", a, b)), ZERO);
  }
  if (node.kind !== "call") return node;
  if (node.name === "floor") return call("floor", binary("+", a, slack(a)));
  return node.name === "sign" || node.name === "heaviside" ? call(node.name, snapped(a)) : node;
});

function snapped(value: Expression): Expression {
  return choice(binary("<", call("abs", value), slack(value)), ZERO, value);
}

function slack(value: Expression): Expression {
  return binary("*", SLACK, roundingScale(value));
}

/** The size to which a value's rounding error is proportional: that of its terms, before they cancel. */
const roundingScale = bottomUp<Expression>((node, [a, b]) => {
  const size = call("abs", node);
  if (node.kind === "negate") return a;
  if (node.kind === "call") {
    if (node.name === "sin" || node.name === "cos") return binary("+", size, a);
    return node.name === "abs" ? a : size;
  }
  if (node.kind !== "binary") return size;
  if (node.operator === "+" || node.operator === "-") return binary("+", a, b);
  if (node.operator === "/") return binary("/", a, call("abs", node.right));
  // Of a product's two cancellations only the worse counts, or a long product's scale would explode.
  if (node.operator !== "*") return size;
  return call("max", binary("*", a, call("abs", node.right)), binary("*", call("abs", node.left), b));
});
