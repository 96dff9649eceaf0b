import { simplify } from "./simplify.ts";
import { bottomUp, dependsOn, type Expression, number, type Variable, withChildren } from "./tree.ts";

/** The formula with one of its variables held at a value. */
export function substitute(formula: Expression, name: Variable, value: number): Expression {
  const replace = bottomUp<Expression>((node, parts) =>
    node.kind === "variable" && node.name === name ? number(value) : withChildren(node, parts),
  );
  return dependsOn(formula, name) ? simplify(replace(formula)) : formula;
}
