import { JS_PRELUDE } from "./runtime.ts";
import { bottomUp, type Expression, isConstant, type Operator, sharing } from "./tree.ts";

export { JS_PRELUDE };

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

export function compileFormula(expression: Expression): (u: number, x: number, t: number) => number {
  return compile(expression, true);
}

/** The value of an expression without variables. */
export function constantValue(expression: Expression): number {
  if (expression.kind === "number" || expression.kind === "constant") return expression.value;
  return compile(expression, false)(0, 0, 0);
}

function compile(
  expression: Expression,
  foldsConstants: boolean,
): (u: number, x: number, t: number) => number {
  const column = (): string => {
    throw new Error("a separated formula needs its tables: use emitJs");
  };
  const { statements, values } = emit(
    [expression],
    { u: "u", space: column, time: column, prefix: "v" },
    foldsConstants,
  );
  return new Function(`${JS_PRELUDE}return (u, x, t) => {\n${statements}return ${values[0]};\n};`)();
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
