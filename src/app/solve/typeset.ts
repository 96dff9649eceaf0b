import { h, type VNode } from "preact";
import { greek } from "../../formula/greek.ts";
import { moduloParts } from "../../formula/modulo.ts";
import { bottomUp, type Expression, negate, type Operator } from "../../formula/tree.ts";

/** A row of MathML, kept flat so that a long line can break between its pieces. */
export type Piece = VNode<Record<string, unknown>>;

type Binary = Extract<Expression, { kind: "binary" }>;

/** How tightly a piece of notation binds. */
export const LEVEL = { choice: 0, or: 1, and: 2, comparison: 3, sum: 4, product: 5, power: 6, atom: 7 };

/** In names and numbers. A fraction cannot break across lines, so a wider one is written with a slash. */
const WIDEST_FRACTION = 6;
const leaves = (node: Expression): number =>
  bottomUp<number>((_, parts) => parts.reduce((sum, part) => sum + part, 0) || 1)(node);
const hasSlash = (node: Expression, inline: boolean): boolean =>
  node.kind === "binary" &&
  node.operator === "/" &&
  (inline || Math.max(leaves(node.left), leaves(node.right)) > WIDEST_FRACTION);

const RELATIONS: Partial<Record<Operator, string>> = {
  "<": "<",
  "<=": "≤",
  ">": ">",
  ">=": "≥",
  "==": "=",
  "!=": "≠",
};

const element = (name: string, attributes: Record<string, unknown>, ...children: (Piece | string)[]): Piece =>
  h<Record<string, unknown>>(name, attributes, ...children);
const tag = (name: string, ...children: (Piece | string)[]): Piece => element(name, {}, ...children);
const row = (pieces: Piece[]): Piece => tag("mrow", ...pieces);
const thinSpace = (): Piece => element("mspace", { width: "0.17em" });
const tight = (symbol: string): Piece =>
  element("mo", { stretchy: "false", lspace: "0", rspace: "0" }, symbol);
const tall = (symbol: string): Piece => element("mo", { minsize: "1.8em", maxsize: "1.8em" }, symbol);

/** A line may break before one of these. Firefox leaves no space around a word unless it is told to. */
export const infix = (symbol: string): Piece =>
  element("mo", { form: "infix", ...(symbol.length > 1 && { lspace: "0.3em", rspace: "0.3em" }) }, symbol);
export const isInfix = (piece: Piece): boolean => piece.props.form === "infix";

/** `u_xx` and `c1` have subscripts. */
export function symbol(name: string): Piece {
  const [, base = name, index] = /^([^_\d]+)(?:_|(?=\d))(.+)$/.exec(name) ?? [];
  const letter = tag("mi", greek(base).normalize());
  return index === undefined ? letter : subscript([letter], index);
}

export function subscript(pieces: Piece[], index: string): Piece {
  const text = index.replaceAll("_", "").normalize();
  // A word with marks is drawn rightly only in one piece.
  const parts = /[\p{M}\p{Join_Control}]/u.test(text) ? [text] : [...text];
  return tag("msub", row(pieces), row(parts.map((part) => tag(/^\d$/.test(part) ? "mn" : "mi", part))));
}

export function fenced(pieces: Piece[], open = "(", close = ")"): Piece[] {
  if (!pieces.some(isTall)) return [tight(open), ...pieces, tight(close)];
  // A row cannot break, so around a sum the brackets get a fixed height instead.
  if (pieces.some(isInfix)) return [tall(open), ...pieces, tall(close)];
  return [row([tag("mo", open), ...pieces, tag("mo", close)])];
}

function isTall(child: unknown): boolean {
  const { type, props } = child as Piece;
  return type === "mfrac" || (props !== undefined && [props.children ?? []].flat().some(isTall));
}

export function list(...items: Piece[][]): Piece[] {
  return items.flatMap((item, index) => (index === 0 ? item : [tight(","), thinSpace(), ...item]));
}

/** `node` as a coefficient of `pieces`. */
export function times(node: Expression, pieces: Piece[]): Piece[] {
  return node.kind === "number" && node.value === 1
    ? pieces
    : [...typeset(node, LEVEL.product), thinSpace(), ...pieces];
}

/** `node` added to what precedes it: a leading minus takes the place of the plus. */
export function plus(node: Expression, inline = false): Piece[] {
  const pieces = typeset(node, LEVEL.sum, inline);
  return isMinus(pieces[0]) ? [infix("−"), ...pieces.slice(1)] : [infix("+"), ...pieces];
}

const isMinus = (piece: Piece): boolean => piece.type === "mo" && piece.props.children === "−";

/** Bracketed if it binds less tightly than `least`. `inline` writes fractions with a slash. */
export function typeset(node: Expression, least = LEVEL.sum, inline = false): Piece[] {
  const [level, pieces] = notation(node, inline);
  if (level >= least) return pieces;
  // A condition used as a number takes Iverson's brackets.
  return level > LEVEL.choice && level < LEVEL.sum ? fenced(pieces, "[", "]") : fenced(pieces);
}

function notation(node: Expression, inline: boolean): [level: number, pieces: Piece[]] {
  const part = (child: Expression, least: number): Piece[] => typeset(child, least, inline);
  switch (node.kind) {
    case "number":
      return numeral(node.value);
    case "constant":
    case "variable":
      return [LEVEL.atom, [symbol(node.name)]];
    case "negate":
      return [LEVEL.sum, [tight("−"), ...part(node.operand, LEVEL.product)]];
    case "binary":
      return operation(node, inline);
    case "call": {
      const inner = list(...node.operands.map((operand) => part(operand, LEVEL.sum)));
      if (node.name === "sqrt") return [LEVEL.power, [tag("msqrt", ...inner)]];
      if (node.name === "abs") return [LEVEL.atom, fenced(inner, "|", "|")];
      if (node.name === "floor") return [LEVEL.atom, fenced(inner, "⌊", "⌋")];
      return [LEVEL.atom, [tag("mi", node.name), ...fenced(inner)]];
    }
    case "lookup":
      return [LEVEL.atom, [symbol(node.table.name), ...fenced(part(node.argument, LEVEL.sum))]];
    case "choice": {
      const [yes, no] = [part(node.yes, LEVEL.sum), part(node.no, LEVEL.choice)];
      return [LEVEL.choice, [...yes, infix("if"), ...part(node.condition, LEVEL.or), infix("else"), ...no]];
    }
    case "column":
      throw new Error("a tabulated formula cannot be typeset");
  }
}

function numeral(value: number): [number, Piece[]] {
  if (value < 0) return [LEVEL.sum, [tight("−"), ...numeral(-value)[1]]];
  const plain = value === 0 || (value >= 1e-4 && value < 1e6);
  if (plain) return [LEVEL.atom, [tag("mn", String(Number(value.toPrecision(8))))]];
  const [mantissa, exponent] = value.toExponential(7).split("e").map(Number);
  const power = tag("msup", tag("mn", "10"), row(numeral(exponent)[1]));
  return mantissa === 1
    ? [LEVEL.power, [power]]
    : [LEVEL.product, [tag("mn", String(mantissa)), tag("mo", "×"), power]];
}

function operation(node: Binary, inline: boolean): [number, Piece[]] {
  const { operator, left, right } = node;
  const part = (child: Expression, least: number): Piece[] => typeset(child, least, inline);
  const remainder = moduloParts(node)?.map((operand) => part(operand, LEVEL.sum));
  if (remainder) return [LEVEL.atom, [tag("mi", "mod"), ...fenced(list(...remainder))]];
  if (isChain(node))
    return [LEVEL.comparison, [...part(firstOperand(node), LEVEL.sum), ...chainTail(node, inline)]];
  switch (operator) {
    case "+":
      return [LEVEL.sum, [...part(left, LEVEL.sum), ...plus(right, inline)]];
    case "-":
      return [LEVEL.sum, [...part(left, LEVEL.sum), infix("−"), ...part(right, LEVEL.product)]];
    case "*": {
      const signed = startsNegated(left);
      // After a slash, a factor would seem to join the denominator.
      const slashed = hasSlash(left, inline);
      const first = part(left, slashed ? LEVEL.power : signed ? LEVEL.sum : LEVEL.product);
      const second = part(right, LEVEL.product);
      const gap = startsWithNumber(right) ? tag("mo", "⋅") : thinSpace();
      return [signed && !slashed ? LEVEL.sum : LEVEL.product, [...first, gap, ...second]];
    }
    case "/":
      if (left.kind === "negate") return notation(negate({ ...node, left: left.operand }), inline);
      if (hasSlash(node, inline))
        return [LEVEL.product, [...part(left, LEVEL.product), tight("/"), ...part(right, LEVEL.power)]];
      return [
        LEVEL.product,
        [tag("mfrac", ...[left, right].map((side) => row(typeset(side, LEVEL.sum, true))))],
      ];
    case "^":
      return [LEVEL.power, [tag("msup", row(part(left, LEVEL.atom)), row(typeset(right, LEVEL.sum, true)))]];
    default: {
      const level = operator === "and" ? LEVEL.and : LEVEL.or;
      return [level, [...part(left, level), infix(operator), ...part(right, level)]];
    }
  }
}

function startsNegated(node: Expression): boolean {
  if (node.kind !== "binary") return node.kind === "negate";
  return node.operator === "/"
    ? node.left.kind === "negate"
    : node.operator === "*" && startsNegated(node.left);
}

function startsWithNumber(node: Expression): boolean {
  if (node.kind !== "binary") return node.kind === "number";
  return ["*", "/", "^"].includes(node.operator) && startsWithNumber(node.left);
}

/** A comparison, or `a < b < c`, which the parser gives as two comparisons that share the node `b`. */
function isChain(node: Expression): boolean {
  if (node.kind !== "binary") return false;
  if (node.operator !== "and") return node.operator in RELATIONS;
  return (
    isChain(node.left) &&
    isChain(node.right) &&
    lastOperand(node.left as Binary) === firstOperand(node.right as Binary)
  );
}

const firstOperand = (chain: Binary): Expression =>
  chain.operator === "and" ? firstOperand(chain.left as Binary) : chain.left;
const lastOperand = (chain: Binary): Expression =>
  chain.operator === "and" ? lastOperand(chain.right as Binary) : chain.right;

function chainTail({ operator, left, right }: Binary, inline: boolean): Piece[] {
  if (operator === "and") return [left, right].flatMap((side) => chainTail(side as Binary, inline));
  return [infix(RELATIONS[operator] as string), ...typeset(right, LEVEL.sum, inline)];
}
