import { bottomUp, choice, type Expression, ZERO } from "./tree.ts";

/** Shared branches of nested choices could double the list at every level. */
const MOST_GATHERED = 64;

/** Lists what `find` gives for each node of a formula. One from a branch of a choice is 0 where that is not taken. */
export function gathering(find: (node: Expression) => Expression[]): (formula: Expression) => Expression[] {
  return bottomUp<Expression[]>((node, parts) => {
    if (node.kind !== "choice") return [...new Set([...parts.flat(), ...find(node)])].slice(0, MOST_GATHERED);
    const [inCondition, inYes, inNo] = parts;
    return [
      ...inCondition,
      ...inYes.map((found) => choice(node.condition, found, ZERO)),
      ...inNo.map((found) => choice(node.condition, ZERO, found)),
    ].slice(0, MOST_GATHERED);
  });
}
