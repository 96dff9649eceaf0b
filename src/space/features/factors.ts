import { simplify } from "../../formula/simplify.ts";
import {
  binary,
  bottomUp,
  call,
  choice,
  dependsOn,
  dependsOnSpace,
  dependsOnState,
  type Expression,
  isNumber,
  negate,
  ONE,
  ZERO,
} from "../../formula/tree.ts";

/** A term of a formula, as a product. A factor that it lacks is 1. */
export interface Factors {
  /** In x alone, in t alone, and in both at once. */
  space: Expression;
  time: Expression;
  moving: Expression;
  /** Constants, and all that holds a species. */
  rest: Expression;
}

const KINDS = ["space", "time", "moving", "rest"] as const;
const UNIT: Factors = { space: ONE, time: ONE, moving: ONE, rest: ONE };

/** Multiplying out can give exponentially many terms, so a part with more stays whole. */
const MOST_TERMS = 64;

/** A formula as a sum of products, taken apart as far as sums, products and conditions allow. */
export function factorise(formula: Expression): Factors[] {
  return termsOf(simplify(formula));
}

function kindOf(node: Expression): keyof Factors {
  if (dependsOnState(node)) return "rest";
  if (dependsOn(node, "t")) return dependsOnSpace(node) ? "moving" : "time";
  return dependsOnSpace(node) ? "space" : "rest";
}

const termsOf: (node: Expression) => Factors[] = bottomUp<Factors[]>((node, parts) => {
  if (isNumber(node, 0)) return [];
  const kind = kindOf(node);
  const isMixed = kind === "moving" || (kind === "rest" && (dependsOnSpace(node) || dependsOn(node, "t")));
  const terms = isMixed ? takeApart(node, parts) : null;
  return terms && terms.length <= MOST_TERMS ? terms : [{ ...UNIT, [kind]: node }];
});

function takeApart(node: Expression, [a, b, c]: Factors[][]): Factors[] | null {
  const negated = (terms: Factors[]): Factors[] =>
    terms.map((term) => ({ ...term, rest: negate(term.rest) }));
  if (node.kind === "negate") return negated(a);
  if (node.kind === "choice") return [...gated(node.condition, true, b), ...gated(node.condition, false, c)];
  if (node.kind === "call") return node.name === "exp" ? splitGaussian(a) : null;
  if (node.kind !== "binary") return null;
  switch (node.operator) {
    case "+":
      return [...a, ...b];
    case "-":
      return [...a, ...negated(b)];
    case "*":
      return a.flatMap((left) => b.map((right) => combine("*", left, right)));
    case "/": {
      const divisor = b.length === 1 ? b[0] : { ...UNIT, [kindOf(node.right)]: node.right };
      return a.map((term) => combine("/", term, divisor));
    }
    case "and":
    case "or":
      return gated(node, true, [UNIT]);
    default:
      return null;
  }
}

function combine(operator: "*" | "/", left: Factors, right: Factors): Factors {
  const [space, time, moving, rest] = KINDS.map((kind) =>
    simplify(binary(operator, left[kind], right[kind])),
  );
  return { space, time, moving, rest };
}

/** The terms where the condition is as `wanted`, and 0 elsewhere. */
function gated(condition: Expression, wanted: boolean, terms: Factors[]): Factors[] {
  const kind = kindOf(condition);
  const isLogical =
    condition.kind === "binary" && (condition.operator === "and" || condition.operator === "or");
  if (isLogical && kind !== "space" && kind !== "time" && terms.length <= MOST_TERMS) {
    const { left, right, operator } = condition;
    const needsBoth = (operator === "and") === wanted;
    if (needsBoth) return gated(left, wanted, gated(right, wanted, terms));
    return [...gated(left, wanted, terms), ...gated(left, !wanted, gated(right, wanted, terms))];
  }
  return terms.map((term) => ({
    ...term,
    [kind]: wanted ? choice(condition, term[kind], ZERO) : choice(condition, ZERO, term[kind]),
  }));
}

/** exp(-(x/w)^2 - (t/d)^2) is a product. Only squares are split off: exp(500x) exp(-500t) would overflow. */
function splitGaussian(exponents: Factors[]): Factors[] | null {
  const isSquare = bottomUp<boolean>(
    (node, parts) =>
      (node.kind === "binary" &&
        node.operator === "^" &&
        node.right.kind === "number" &&
        node.right.value % 2 === 0) ||
      (node.kind !== "variable" &&
        (node.kind !== "binary" || "+-*/".includes(node.operator)) &&
        parts.every(Boolean)),
  );
  let product = UNIT;
  for (const term of exponents) {
    const exponent = multiplied(term);
    const kind = kindOf(exponent);
    if (kind === "moving" || !isSquare(exponent)) return null;
    product = combine("*", product, { ...UNIT, [kind]: call("exp", exponent) });
  }
  return [product];
}

function multiplied(term: Factors): Expression {
  return simplify(KINDS.map((kind) => term[kind]).reduce((left, right) => binary("*", left, right)));
}

/** The sum of the terms. A factor in x or t that is 0 switches its term off, even where the rest has no value. */
export function rejoin(terms: Factors[]): Expression {
  const joined = terms.map((term) =>
    [term.space, term.time].reduce(
      (whole, factor) =>
        dependsOnState(term.rest) && (factor.kind === "lookup" || factor.kind === "choice")
          ? choice(factor, whole, ZERO)
          : whole,
      multiplied(term),
    ),
  );
  return simplify(joined.reduce((total, term) => binary("+", total, term), ZERO));
}
