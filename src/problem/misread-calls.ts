/** Finds `u(0.5)` and `u(t - 1)`, which look like a species' value at another place or time and are products. */
import { speciesBeforeBrackets } from "../formula/parse.ts";
import { excerpt } from "../formula/spelling.ts";
import {
  dependsOnState,
  type Expression,
  isBinary,
  isConstant,
  unknown,
  type Variable,
} from "../formula/tree.ts";
import { isPlane } from "./plane.ts";
import type { Problem } from "./spec.ts";
import { namesIn, PLANE_SIDES, speciesNames, speciesOf } from "./species.ts";

/** The fields that may hold a species, besides the fluxes through the sides. */
const FIELDS = ["capacity", "diffusion", "advection", "flux", "reaction"] as const;

/** One warning for each formula of a checked problem in which a species seems to be called. */
export function misreadCallWarnings(problem: Problem): string[] {
  const state = speciesNames(problem).flatMap((_, index) => [unknown(index), unknown(index, true)]);
  const variables: Variable[] = [...state, "t", "x", ...(isPlane(problem) ? (["y"] as const) : [])];
  const scope = { variables, ...namesIn(problem) };
  const formulas = new Map(
    speciesOf(problem).flatMap((typed): [string, string][] => [
      ...FIELDS.map((key): [string, string] => [typed.pathOf(key), typed[key]]),
      ...PLANE_SIDES.map((side): [string, string] => [
        `${typed.pathOf(side)}.value`,
        typed[side]?.value ?? "0",
      ]),
    ]),
  );
  return [...formulas].flatMap(([field, text]) => {
    const call = speciesBeforeBrackets(text, { ...scope, field }).find(({ content }) => isArgument(content));
    if (!call) return [];
    const [name, bracket] = [excerpt(call.species), excerpt(call.bracket)];
    return (
      `In ${field}, ${name}${bracket} is read as the product ${name}*${bracket}: a formula has ${name} only at ` +
      "its own place and time. If the product is meant, write the * to silence this."
    );
  });
}

/** A product needs its brackets round a sum such as 1 - x or a - b. A place or a time is no sum, or a shifted x, y or t. */
function isArgument(content: Expression): boolean {
  if (dependsOnState(content)) return false;
  return isConstant(content) ? !isBinary(content, "+", "-") : isCoordinate(content);
}

/** Whether it is x, y or t, perhaps scaled, then shifted, or clamped as in max(t - 1, 0). */
function isCoordinate(node: Expression): boolean {
  if (node.kind === "negate") return isCoordinate(node.operand);
  if (node.kind === "call") return ["min", "max"].includes(node.name) && node.operands.some(isCoordinate);
  if (node.kind !== "binary") return node.kind === "variable";
  const { operator, left, right } = node;
  if (operator === "*" && isConstant(left)) return isCoordinate(right);
  return isCoordinate(left) && (isBinary(node, "+", "-") || (isBinary(node, "*", "/") && isConstant(right)));
}
