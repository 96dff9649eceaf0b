import { constantValue } from "./evaluate.ts";
import { bottomUp, type Expression, isConstant, type Operator, sharing } from "./tree.ts";

export { compileFormula, constantValue } from "./evaluate.ts";

/**
 * The functions that generated JavaScript calls beside Math's. They are text, so that a minifier
 * leaves them alone and a worker can be built from them.
 *
 * erf is a series of positive terms (Abramowitz and Stegun 7.1.6), and erfc beyond 1.5 the even part of
 * Laplace's continued fraction (7.1.14). The square in exp(-a^2) is split so that it loses nothing.
 */
export const JS_PRELUDE = `
function erf(a) {
  if (Math.abs(a) >= 1.5) return Math.sign(a) * (1 - erfc(Math.abs(a)));
  const ratio = 2 * a * a;
  let sum = 1;
  for (let odd = 51; odd > 1; odd -= 2) sum = 1 + sum * (ratio / odd);
  return (2 / Math.sqrt(Math.PI)) * a * Math.exp(-a * a) * sum;
}
function erfc(a) {
  if (!(Math.abs(a) >= 1.5)) return 1 - erf(a);
  if (a < 0) return 2 - erfc(-a);
  if (a > 27.3) return 0;
  const square = a * a;
  let tail = 0;
  for (let n = Math.ceil(6 + 110 / square); n > 0; n--) tail = (n * (n - 0.5)) / (square + 2 * n + 0.5 - tail);
  const head = Math.fround(a);
  const gaussian = Math.exp(-head * head) * Math.exp((head - a) * (head + a));
  return (gaussian * a) / (Math.sqrt(Math.PI) * (square + 0.5 - tail));
}
function sech(a) {
  return 1 / Math.cosh(a);
}
function heaviside(a) {
  return (Math.sign(a) + 1) / 2;
}
function exponentOf(a) {
  if (a === 0 || a !== a) return 0;
  return a - a === 0 ? Math.min(Math.floor(Math.log2(Math.abs(a))), 1023) : 2048;
}
function mantissaOf(a) {
  return a - a === 0 ? a / 2 ** exponentOf(a) : Math.sign(a);
}
function finiteOrZero(a) {
  return a - a === 0 ? a : 0;
}
`;

/** The source text that stands for each input of generated code. */
export interface JsNames {
  u: string;
  space: (index: number) => string;
  time: (index: number) => string;
  /** Starts the name of each temporary. */
  prefix: string;
}

export interface JsCode {
  /** Declarations of constants, to run first. */
  statements: string;
  /** A name or a literal for each expression. */
  values: string[];
}

const PRELUDE_FUNCTIONS = ["erf", "erfc", "sech", "heaviside", "finiteOrZero", "exponentOf", "mantissaOf"];
const LARGEST_UNROLLED_POWER = 64;

const OPPOSITES: Partial<Record<Operator, string>> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

/**
 * Straight-line code for the expressions, with common parts computed once. It needs JS_PRELUDE in scope,
 * and `x` and `t` too unless the expressions are separated. An undefined value is NaN, which passes
 * through comparisons but not from the side of a choice that is not taken.
 */
export function emitJs(expressions: Expression[], names: JsNames): JsCode {
  return emit(expressions, names, true);
}

function emit(expressions: Expression[], names: JsNames, foldsConstants: boolean): JsCode {
  const lines: string[] = [];
  const declare = (code: string): string => {
    const name = `${names.prefix}${lines.length}`;
    lines.push(`const ${name} = ${code};\n`);
    return name;
  };
  const folded = (node: Expression): number | undefined =>
    foldsConstants && isConstant(node) ? constantValue(node) : undefined;

  const integerPower = (base: string, exponent: number): string => {
    if (exponent < 0) return declare(`1 / ${integerPower(base, -exponent)}`);
    if (exponent === 1) return base;
    const half = integerPower(base, exponent >> 1);
    return declare(exponent % 2 === 0 ? `${half} * ${half}` : `${half} * ${half} * ${base}`);
  };

  const emitNode = bottomUp<string>((node, [a, b, c]) => {
    switch (node.kind) {
      case "number":
      case "constant":
        return literal(node.value);
      case "variable":
        return node.name === "u" ? declare(names.u) : node.name;
      case "column":
        return declare(names[node.table](node.index));
      case "negate":
        return declare(`-${a}`);
      case "call":
        if (node.name === "extended") return a;
        return declare(
          `${PRELUDE_FUNCTIONS.includes(node.name) ? "" : "Math."}${node.name}(${b ? `${a}, ${b}` : a})`,
        );
      case "choice":
        return declare(pick(a, b, c));
      case "binary": {
        const exponent = node.operator === "^" ? folded(node.right) : undefined;
        const unrolls =
          exponent && Number.isInteger(exponent) && Math.abs(exponent) <= LARGEST_UNROLLED_POWER;
        return unrolls ? integerPower(a, exponent) : declare(operation(node.operator, a, b));
      }
    }
  });
  const share = sharing();
  const values = expressions.map((expression) => emitNode(share(expression)));
  return { statements: lines.join(""), values };
}

function literal(value: number): string {
  return value < 0 ? `(${value})` : String(value);
}

function pick(condition: string, yes: string, no: string): string {
  return `(${condition} === 0 ? ${no} : ${condition} === ${condition} ? ${yes} : NaN)`;
}

function operation(operator: Operator, a: string, b: string): string {
  switch (operator) {
    case "^":
      return `${a} ** ${b}`;
    case "and":
      return pick(a, pick(b, "1", "0"), "0");
    case "or":
      return pick(a, "1", pick(b, "1", "0"));
    case "==":
      return `${a} === ${b} ? 1 : ${a} < ${b} || ${a} > ${b} ? 0 : NaN`;
    case "!=":
      return `${a} === ${b} ? 0 : ${a} < ${b} || ${a} > ${b} ? 1 : NaN`;
    default: {
      const opposite = OPPOSITES[operator];
      return opposite
        ? `${a} ${operator} ${b} ? 1 : ${a} ${opposite} ${b} ? 0 : NaN`
        : `${a} ${operator} ${b}`;
    }
  }
}
