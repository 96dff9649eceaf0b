import { simplify } from "../../formula/simplify.ts";
import {
  binary,
  bottomUp,
  call,
  chain,
  choice,
  dependsOn,
  dependsOnState,
  type Expression,
  isConstant,
  isNumber,
  negate,
  ONE,
  ZERO,
} from "../../formula/tree.ts";
import type { Coordinate } from "./profile.ts";

/** A term of a formula, as a product. A factor that it lacks is 1. */
export interface Factors extends Record<Coordinate, Expression> {
  /** In several coordinates at once. */
  mixed: Expression;
  /** Constants, and all that holds a species. */
  rest: Expression;
}

const COORDINATES = ["x", "y", "t"] as const;
const KINDS = [...COORDINATES, "mixed", "rest"] as const;
const UNIT: Factors = { x: ONE, y: ONE, t: ONE, mixed: ONE, rest: ONE };

/** Multiplying out can give exponentially many terms, so a part stays whole if it adds more than this to its operands'. */
const MOST_NEW_TERMS = 64;
/** More terms than a formula has room to list. Only multiplying out reaches this. */
const MOST_TERMS = 2048;

/** A formula as a sum of products, taken apart as far as sums, products and conditions allow. */
export function factorise(formula: Expression): Factors[] {
  return termsOf(simplify(formula));
}

/** The terms' factors in one coordinate, each once. */
export function factorsIn(terms: Factors[]): { coordinate: Coordinate; factor: Expression }[] {
  const all = terms.flatMap((term) =>
    COORDINATES.map((coordinate) => [term[coordinate], coordinate] as const),
  );
  return [...new Map(all)].flatMap(([factor, coordinate]) =>
    isConstant(factor) ? [] : { coordinate, factor },
  );
}

export function mixedFactorsIn(terms: Factors[]): Expression[] {
  return [...new Set(terms.map(({ mixed }) => mixed))].filter((factor) => !isConstant(factor));
}

function coordinatesIn(node: Expression): Coordinate[] {
  return COORDINATES.filter((coordinate) => dependsOn(node, coordinate));
}

function kindOf(node: Expression): keyof Factors {
  const [first = "rest", second] = dependsOnState(node) ? [] : coordinatesIn(node);
  return second ? "mixed" : first;
}

const termsOf: (node: Expression) => Factors[] = bottomUp<Factors[]>((node, parts) => {
  if (isNumber(node, 0)) return [];
  const kind = kindOf(node);
  const terms =
    (kind === "mixed" || kind === "rest") && coordinatesIn(node).length > 0 && takeApart(node, parts);
  const isFew = terms && terms.length <= Math.min(parts.flat().length + MOST_NEW_TERMS, MOST_TERMS);
  return isFew ? terms : [{ ...UNIT, [kind]: node }];
});

function takeApart(node: Expression, [a, b, c]: Factors[][]): Factors[] | null {
  const negated = (terms: Factors[]): Factors[] =>
    terms.map((term) => ({ ...term, rest: negate(term.rest) }));
  if (node.kind === "negate") return negated(a);
  if (node.kind === "choice") return [...gated(node.condition, true, b), ...gated(node.condition, false, c)];
  if (node.kind === "call") return node.name === "exp" ? splitGaussian(a, dependsOn(node, "t")) : null;
  if (node.kind !== "binary") return null;
  switch (node.operator) {
    case "+":
      return [...a, ...b];
    case "-":
      return [...a, ...negated(b)];
    case "*":
      if (a.length * b.length > MOST_TERMS) return null;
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
  const [x, y, t, mixed, rest] = KINDS.map((kind) => simplify(binary(operator, left[kind], right[kind])));
  return { x, y, t, mixed, rest };
}

/** The terms where the condition is as `wanted`, and 0 elsewhere. */
function gated(condition: Expression, wanted: boolean, terms: Factors[]): Factors[] {
  const kind = kindOf(condition);
  const isLogical =
    condition.kind === "binary" && (condition.operator === "and" || condition.operator === "or");
  if (isLogical && (kind === "mixed" || kind === "rest") && terms.length <= MOST_TERMS) {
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
function splitGaussian(exponents: Factors[], moves: boolean): Factors[] | null {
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
    if ((kind === "mixed" && (!moves || dependsOn(exponent, "t"))) || !isSquare(exponent)) return null;
    product = combine("*", product, { ...UNIT, [kind]: call("exp", exponent) });
  }
  return [product];
}

function multiplied(term: Factors): Expression {
  return simplify(KINDS.map((kind) => term[kind]).reduce((left, right) => binary("*", left, right)));
}

/** The sum of the terms, with some factors replaced. One that is 0 switches its term off, even where the rest has no value. */
export function rejoin(terms: Factors[], replacements: Map<Expression, Expression>): Expression {
  const links = terms.map((given) => {
    const [x, y, t] = COORDINATES.map(
      (coordinate) => replacements.get(given[coordinate]) ?? given[coordinate],
    );
    const switches = [x, y, t, given.mixed].filter(({ kind }) => kind === "lookup" || kind === "choice");
    const operand = (dependsOnState(given.rest) ? switches : []).reduce(
      (whole, factor) => choice(factor, whole, ZERO),
      multiplied({ ...given, x, y, t }),
    );
    return { operand, inverted: false };
  });
  return simplify(chain(links, "+"));
}
