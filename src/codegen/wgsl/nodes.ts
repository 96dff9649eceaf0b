import { constantValue } from "../../formula/evaluate.ts";
import {
  bottomUp,
  children,
  type Expression,
  isConstant,
  isUnknown,
  type Operator,
} from "../../formula/tree.ts";
import { scaledNegation, scaledProduct, scaledSum } from "./polynomial.ts";
import type { Value, Writer } from "./writer.ts";

const LARGEST_UNROLLED_POWER = 32;

/**
 * The nodes that matter even where they are tiny beside their largest values, as the denominator of
 * u^4 / (1e-40 + u^4) does. One scale for all of the mesh would let them underflow.
 */
export function delicateNodes(roots: Expression[]): Set<Expression> {
  const pending: Expression[] = [];
  const collect = bottomUp<void>((node) => {
    const isRoot = node.kind === "call" && ["sqrt", "log", "log10"].includes(node.name);
    const isQuotient = node.kind === "binary" && node.operator === "/" && !isConstant(node.right);
    const isPower = node.kind === "binary" && node.operator === "^" && !isNatural(node.right);
    if (isRoot || isQuotient || isPower) pending.push(...children(node));
  });
  for (const root of roots) collect(root);
  const delicate = new Set<Expression>();
  for (let node = pending.pop(); node; node = pending.pop()) {
    const stops = node.kind === "call" && !["abs", "min", "max"].includes(node.name);
    if (!delicate.has(node) && !stops) pending.push(...children(node));
    delicate.add(node);
  }
  return delicate;
}

function isNatural(node: Expression): boolean {
  return node.kind === "number" && Number.isInteger(node.value) && node.value > 0;
}

export function emitNode(writer: Writer, node: Expression, parts: Value[], delicate: boolean): Value {
  if (isConstant(node)) return { form: "constant", value: constantValue(node) };
  switch (node.kind) {
    case "column":
      return writer.column(node.table as "space" | "time", node.index);
    case "negate":
      return scaledNegation(writer, parts[0]) ?? writer.call("wideNegate", ...parts);
    case "call":
      if (node.name === "extended") return writer.call("wideFromParts", parts[1], parts[2]);
      return writer.call(`wide${node.name[0].toUpperCase()}${node.name.slice(1)}`, ...parts);
    case "lookup":
      return writer.lookup(node.table, node.part, parts[0]);
    case "choice":
      return writer.call("wideChoice", ...parts);
    case "binary":
      if (node.operator === "^" && node.right.kind === "number") {
        const power = unrolledPower(writer, parts[0], node.right.value, delicate);
        if (power) return power;
      }
      return emitOperation(writer, node.operator, parts[0], parts[1], delicate);
    default:
      if (node.kind !== "variable" || !isUnknown(node.name))
        throw new Error("a shader needs separated expressions");
      return writer.unknown(node.name);
  }
}

function emitOperation(writer: Writer, operator: Operator, a: Value, b: Value, delicate: boolean): Value {
  switch (operator) {
    case "+":
      return (!delicate && scaledSum(writer, "add", a, b)) || writer.call("wideAdd", a, b);
    case "-":
      return (!delicate && scaledSum(writer, "subtract", a, b)) || writer.call("wideSubtract", a, b);
    case "*":
      return (!delicate && scaledProduct(writer, a, b)) || writer.call("wideMultiply", a, b);
    case "/":
      if (b.form !== "constant") return writer.call("wideDivide", a, b);
      return emitOperation(writer, "*", a, { form: "constant", value: 1 / b.value }, delicate);
    case "^":
      return writer.call("widePow", a, b);
    case "<":
      return writer.call("wideLess", a, b);
    case ">":
      return writer.call("wideLess", b, a);
    case "<=":
      return writer.call("wideNot", writer.call("wideLess", b, a));
    case ">=":
      return writer.call("wideNot", writer.call("wideLess", a, b));
    case "==":
      return writer.call("wideEqual", a, b);
    case "!=":
      return writer.call("wideNot", writer.call("wideEqual", a, b));
    case "and":
      return writer.call("wideAnd", a, b);
    case "or":
      return writer.call("wideOr", a, b);
  }
}

/** A small whole or half power, as products and at most one root and one division. */
function unrolledPower(writer: Writer, base: Value, exponent: number, delicate: boolean): Value | undefined {
  if (exponent === 0 || !Number.isInteger(2 * exponent) || Math.abs(exponent) > LARGEST_UNROLLED_POWER)
    return undefined;
  const times = (a: Value, b: Value): Value => emitOperation(writer, "*", a, b, delicate || exponent < 0);
  const raise = (power: number): Value => {
    if (power === 0.5) return writer.call("wideSqrt", base);
    if (power === 1) return base;
    if (!Number.isInteger(power)) return times(raise(power - 0.5), raise(0.5));
    const half = raise(power >> 1);
    return power % 2 === 0 ? times(half, half) : times(times(half, half), base);
  };
  const power = raise(Math.abs(exponent));
  return exponent > 0 ? power : writer.call("wideDivide", { form: "constant", value: 1 }, power);
}
