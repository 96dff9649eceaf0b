import { constantValue } from "./evaluate.ts";
import { isRemovable } from "./removable.ts";
import { binary, bottomUp, call, choice, dependsOnState, type Expression, isConstant, ZERO } from "./tree.ts";

/**
 * Expressions in the unknowns, one of which changes sign wherever the formula passes a pole: the factors
 * of its divisors, and the cosine under a tangent. One in a branch of a choice is 0 where that is not taken.
 */
export const poleFactors: (formula: Expression) => Expression[] = poleFinder(false);

/** The same, in a form that does not depend on the sign of a parameter in an exponent. */
export const symbolicPoleFactors: (formula: Expression) => Expression[] = poleFinder(true);

function poleFinder(isSymbolic: boolean): (formula: Expression) => Expression[] {
  return bottomUp<Expression[]>((node, parts) => {
    if (node.kind === "choice") {
      const [inCondition, inYes, inNo] = parts;
      return [
        ...inCondition,
        ...inYes.map((factor) => choice(node.condition, factor, ZERO)),
        ...inNo.map((factor) => choice(node.condition, ZERO, factor)),
      ].slice(0, MOST_FACTORS);
    }
    const [base, exponent] = powerParts(node) ?? [];
    const divisor = divisorOf(node);
    const isPole = (factor: Expression): boolean =>
      !(node.kind === "binary" && node.operator === "/" && isRemovable(node, node.left, factor));
    const found =
      isSymbolic && exponent && isConstant(exponent) && exponent.kind !== "number"
        ? signFactors(base).map((factor) => binary("*", binary("<", exponent, ZERO), factor))
        : signFactors(divisor ?? ZERO).filter(isPole);
    return [...new Set([...parts.flat(), ...found])].slice(0, MOST_FACTORS);
  });
}

/** Shared branches of nested choices could double the list at every level. */
const MOST_FACTORS = 64;

function divisorOf(node: Expression): Expression | null {
  if (node.kind === "call" && node.name === "tan") return call("cos", node.operands[0]);
  if (node.kind === "binary" && node.operator === "/") return node.right;
  const power = powerParts(node);
  return power && isConstant(power[1]) && constantValue(power[1]) < 0 ? power[0] : null;
}

/** A square or a magnitude hides its zero from a test of signs, so they are taken apart. */
const signFactors = bottomUp<Expression[]>((node, parts) => {
  if (!dependsOnState(node)) return [];
  if (node.kind === "binary" && node.operator === "*") return [...new Set(parts.flat())];
  const keepsZeros =
    node.kind === "negate" ||
    powerParts(node) ||
    (node.kind === "binary" && node.operator === "/") ||
    (node.kind === "call" && (node.name === "abs" || node.name === "sqrt"));
  return keepsZeros ? parts[0] : [node];
});

function powerParts(node: Expression): Expression[] | null {
  if (node.kind === "binary" && node.operator === "^") return [node.left, node.right];
  return node.kind === "call" && node.name === "pow" ? node.operands : null;
}
