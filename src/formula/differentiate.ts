import { simplify } from "./simplify.ts";
import {
  binary,
  bottomUp,
  call,
  choice,
  dependsOn,
  dependsOnState,
  type Expression,
  isBinary,
  isNumber,
  negate,
  number,
  ONE,
  type Variable,
  ZERO,
} from "./tree.ts";

const plus = (a: Expression, b: Expression): Expression => binary("+", a, b);
const minus = (a: Expression, b: Expression): Expression => binary("-", a, b);
const times = (a: Expression, b: Expression): Expression => binary("*", a, b);
const over = (a: Expression, b: Expression): Expression => (isNumber(a, 0) ? ZERO : binary("/", a, b));
const square = (a: Expression): Expression => binary("^", a, number(2));
const gaussian = (a: Expression): Expression =>
  times(number(2 / Math.sqrt(Math.PI)), call("exp", negate(square(a))));

/** The derivative of `value`, a function of `a`. Step functions are absent: theirs is 0. */
const RULES: Record<string, (a: Expression, value: Expression) => Expression> = {
  sin: (a) => call("cos", a),
  cos: (a) => negate(call("sin", a)),
  tan: (_, value) => plus(ONE, square(value)),
  atan: (a) => over(ONE, plus(ONE, square(a))),
  sinh: (a) => call("cosh", a),
  cosh: (a) => call("sinh", a),
  tanh: (a) => square(call("sech", a)),
  sech: (a, value) => negate(times(value, call("tanh", a))),
  exp: (_, value) => value,
  log: (a) => over(ONE, a),
  log10: (a) => over(number(Math.LOG10E), a),
  sqrt: (_, value) => guarded(over(number(0.5), value)),
  abs: (a) => call("sign", a),
  erf: (a) => gaussian(a),
  erfc: (a) => negate(gaussian(a)),
};

/** The derivative, simplified. It is 0 at a jump, and wherever the state makes it infinite or undefined. */
export function differentiate(expression: Expression, by: Variable = "u"): Expression {
  const derivative = bottomUp<Expression>((node, slopes) =>
    dependsOn(node, by) ? simplify(rule(node, slopes)) : ZERO,
  );
  return guarded(derivative(simplify(expression)));
}

function guarded(slope: Expression): Expression {
  return isAlwaysDefined(slope) ? slope : call("finiteOrZero", slope);
}

/** Whether the expression has the form p(x, t) u + q(x, t), with such a term for each unknown. */
export function isAffineInU(expression: Expression): boolean {
  return degree(simplify(expression)) <= 1;
}

function rule(node: Expression, [da, db, dc]: Expression[]): Expression {
  switch (node.kind) {
    case "negate":
      return negate(da);
    case "choice":
      return isNumber(db, 0) && isNumber(dc, 0) ? ZERO : choice(node.condition, db, dc);
    case "call": {
      const [a, b] = node.operands;
      if (b) return choice(binary(node.name === "min" ? "<=" : ">=", a, b), da, db);
      return node.name in RULES ? times(RULES[node.name](a, node), da) : ZERO;
    }
    case "lookup": {
      const isPiecewiseConstant = node.part === "slope" || node.table.interpolation === "step";
      return isPiecewiseConstant ? ZERO : times({ ...node, part: "slope" }, da);
    }
    case "binary":
      return binaryRule(node, da, db);
    default:
      return ONE;
  }
}

function binaryRule(node: Expression & { kind: "binary" }, da: Expression, db: Expression): Expression {
  const { left: a, right: b } = node;
  switch (node.operator) {
    case "+":
    case "-":
      return binary(node.operator, da, db);
    case "*":
      return plus(times(da, b), times(a, db));
    case "/":
      // Without b^2, which overflows long before the quotient does.
      return over(simplify(minus(da, times(node, db))), b);
    case "^": {
      // Guarded here, so that where max(u, 0)^0.5 has no slope the other terms keep theirs.
      const lowered = guarded(simplify(binary("^", a, minus(b, ONE))));
      return plus(times(times(b, lowered), da), times(guarded(times(node, call("log", a))), db));
    }
    default:
      return ZERO;
  }
}

const isAlwaysDefined = bottomUp<boolean>((node, parts) => {
  if (!dependsOnState(node)) return true;
  if (node.kind === "call" && node.name === "finiteOrZero") return true;
  if (!parts.every(Boolean)) return false;
  if (node.kind === "call") return ["sin", "cos", "abs", "sign", "min", "max"].includes(node.name);
  if (node.kind === "lookup") return node.table.outside !== "error";
  if (node.kind !== "binary") return true;
  const { operator, right } = node;
  if (operator === "^") return right.kind === "number" && Number.isInteger(right.value) && right.value > 0;
  return operator !== "/" || !dependsOnState(right);
});

/** As a polynomial in the unknowns, as far as telling 0 and 1 from the rest. */
const degree = bottomUp<number>((node, [a, b, c]) => {
  if (!dependsOnState(node)) return 0;
  if (node.kind === "variable") return 1;
  if (node.kind === "negate") return a;
  if (node.kind === "choice" && a === 0) return Math.max(b, c);
  if (isBinary(node, "+", "-")) return Math.max(a, b);
  if (isBinary(node, "*") || (isBinary(node, "/") && b === 0)) return a + b;
  return Number.POSITIVE_INFINITY;
});
