import { constantValue } from "./evaluate.ts";
import { poleFactors } from "./poles.ts";
import type { Table } from "./table.ts";
import {
  bottomUp,
  children,
  dependsOnState,
  type Expression,
  isConstant,
  type Operator,
  sharing,
} from "./tree.ts";
import { link } from "./wgsl-library.ts";
import { scaledNegation, scaledProduct, scaledSum } from "./wgsl-polynomial.ts";
import { type Magnitudes, shifted, sizeEstimator } from "./wgsl-scales.ts";
import {
  type Context,
  type HostValue,
  LARGEST_EXPONENT,
  type Scaled,
  type Value,
  Writer,
} from "./wgsl-writer.ts";

export { type Magnitudes, UNDEFINED_INPUT } from "./wgsl-scales.ts";

export interface WgslFormula {
  /**
   * Defines `fn forcing(u: Real) -> Forcing` and `fn passesPole(start: Real, end: Real) -> Mask`.
   * The including shader supplies the arithmetic, and
   * `spaceColumn`, `timeColumn` and `formulaConstant`, each from a u32 index to a Real.
   */
  code: string;
  constantCount: number;
  /** What the code reads from the texture of table-texture.wgsl, in order. */
  tables: Table[];
  /** Whether the slope can be unbounded near some u, as beside a pole or under a root. */
  isSingular: boolean;
  /** Roughly, the f32 operations of one two-float evaluation. */
  cost: number;
  /** Roughly, the size of the unscaled value. */
  magnitude(magnitudes: Magnitudes): number;
  /** The constants with which the shader returns the value and the slope times their factors. */
  constants(magnitudes: Magnitudes, valueFactor: number, slopeFactor: number): Float64Array;
}

const LARGEST_UNROLLED_POWER = 32;
const LARGEST_FLOAT = 2 ** 126;

/**
 * A shader for separated expressions. The code depends only on their shape: numbers are read from
 * `constants`. A value that is undefined, or beyond 2^100, is 0 with `invalid` set.
 */
export function emitWgsl(value: Expression, slope: Expression): WgslFormula {
  const share = sharing();
  const roots = [share(value), share(slope)];
  const writer = new Writer();
  const delicate = delicateNodes(roots);
  const emit = bottomUp<Value>((node, parts) => emitNode(writer, node, parts, delicate.has(node)));

  const result = finish(writer, emit(roots[0]), (context) => context.valueFactor);
  // Newton's method needs the slope to f32 only. What it shares with the value is already computed.
  writer.rough = true;
  const rate = finish(writer, emit(roots[1]), (context) => context.slopeFactor);
  const body = writer.takeBody();
  const poles = poleFactors(roots[0]);

  const { code, cost } = link(`struct Forcing {
  value: Real,
  slope: Lanes,
  invalid: Mask,
}

fn forcing(u: Real) -> Forcing {
  ${body}
  return Forcing(${result.name}, ${rate.name}, ${result.invalid});
}

${emitPoleTest(writer, poles)}`);
  const { slots, registers } = writer;
  return {
    code,
    cost,
    constantCount: slots.length,
    tables: writer.tables,
    isSingular: poles.length > 0 || [...delicateNodes([roots[0]])].some(dependsOnState),
    magnitude: sizeEstimator(roots[0]),
    constants(magnitudes: Magnitudes, valueFactor: number, slopeFactor: number): Float64Array {
      const context: Context = { magnitudes, valueFactor, slopeFactor, scales: [] };
      for (const register of registers) context.scales.push(register(context));
      return Float64Array.from(slots, (slot) => slot(context));
    },
  };
}

/** `passesPole`: whether one of `factors` has opposite signs at two values of u. f32 is enough for that. */
function emitPoleTest(writer: Writer, factors: Expression[]): string {
  const header = "fn passesPole(start: Real, end: Real) -> Mask";
  if (factors.length === 0) return `${header} {\n  return Mask();\n}\n`;
  const emit = bottomUp<Value>((node, parts) => emitNode(writer, node, parts, true));
  const mantissas = factors.map((factor) => `${writer.wide(emit(factor))}.mantissa`);
  const flips = factors.map((_, index) => `(before[${index}] * after[${index}] < Lanes())`);
  return `fn poleFactors(u: Real) -> array<Lanes, ${factors.length}> {
  ${writer.takeBody()}
  return array(${mantissas.join(", ")});
}

${header} {
  let before = poleFactors(start);
  let after = poleFactors(end);
  return ${flips.join(" | ")};
}
`;
}

/** The value times a factor from the host, as a Real that is 0 where it is invalid. */
function finish(writer: Writer, value: Value, factor: HostValue): { name: string; invalid: string } {
  const zeroWhere = (invalid: string, real: string): string =>
    writer.apply("choose", real, writer.apply("Real"), invalid);
  if (value.form === "wide" || (value.form === "constant" && !Number.isFinite(value.value))) {
    const product = writer.call("wideMultiply", value, writer.wideConstant(factor)).name;
    const invalid = writer.declare(`${product}.invalid | (${product}.exponent >= Ints(${LARGEST_EXPONENT}))`);
    const real = writer.apply("wideToReal", product, `${LARGEST_EXPONENT}`);
    return { name: writer.declare(zeroWhere(invalid, real)), invalid };
  }
  const scaled: Scaled = value.form === "scaled" ? value : writer.constant(value.value);
  const wanted = writer.register((context) => shifted(factor(context), scaled.scale(context)));
  const multiplier = writer.real((context) =>
    Math.max(-LARGEST_FLOAT, Math.min(wanted(context), LARGEST_FLOAT)),
  );
  const limit = writer.float((context) => {
    const size = Math.abs(wanted(context));
    return size > LARGEST_FLOAT ? 0 : Math.min(2 ** LARGEST_EXPONENT / size, LARGEST_FLOAT);
  });
  const mantissa = writer.mantissa(scaled);
  const invalid = writer.declare(
    `${writer.invalid(scaled)} | (abs(${writer.apply("high", mantissa)}) > ${limit})`,
  );
  // Zeroed before the product, which would otherwise overflow.
  return {
    name: writer.declare(writer.apply("multiply", zeroWhere(invalid, mantissa), multiplier)),
    invalid,
  };
}

/**
 * The nodes that matter even where they are tiny beside their largest values, as the denominator of
 * u^4 / (1e-40 + u^4) does. One scale for all of the mesh would let them underflow.
 */
function delicateNodes(roots: Expression[]): Set<Expression> {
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

function emitNode(writer: Writer, node: Expression, parts: Value[], delicate: boolean): Value {
  if (isConstant(node)) return { form: "constant", value: constantValue(node) };
  switch (node.kind) {
    case "column":
      return writer.input(
        `${node.table}Column(${node.index}u)`,
        (sizes) => sizes[node.table][node.index],
        false,
      );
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
      if (node.kind !== "variable" || node.name !== "u")
        throw new Error("emitWgsl needs separated expressions");
      return writer.input("u", (sizes) => sizes.u, true);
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
