import { lookupFunction, type Table } from "../../formula/table.ts";
import { OPERATIONS, type Operation } from "../../formula/tape.ts";
import { bottomUp, type Expression, sharing } from "../../formula/tree.ts";
import { countUpTo } from "./count-up-to.ts";
import {
  affine,
  applied,
  broken,
  constant,
  type Enclosure,
  isFixed,
  middleOf,
  negative,
  power,
  product,
  straddles,
  sum,
} from "./enclosure.ts";

type Rule = (parts: Enclosure[], middle: number, radius: number) => Enclosure;

/** Encloses a formula of one variable, whatever its name, on the interval `middle` ± `radius`. */
export function encloser(formula: Expression): (middle: number, radius: number) => Enclosure {
  const steps: { rule: Rule; operands: number[] }[] = [];
  bottomUp<number>((node, operands) => steps.push({ rule: ruleFor(node), operands }) - 1)(sharing()(formula));
  const found: Enclosure[] = [];
  return (middle, radius) => {
    for (let at = 0; at < steps.length; at++) {
      const { rule, operands } = steps[at];
      found[at] = rule(
        operands.map((operand) => found[operand]),
        middle,
        radius,
      );
    }
    return found[steps.length - 1];
  };
}

function ruleFor(node: Expression): Rule {
  switch (node.kind) {
    case "number":
    case "constant": {
      const value = constant(node.value);
      return () => value;
    }
    case "variable":
    case "column":
      return (_, middle, radius) => affine(middle, 1, radius);
    case "negate":
      return ([a]) => negative(a);
    case "choice":
      return ([condition, yes, no]) => {
        const truth = isBroken(condition) ? condition : bySign("!=", condition);
        return isBroken(truth) ? truth : truth.low === 0 ? no : yes;
      };
    case "lookup": {
      const value = lookupFunction(node.table, node.part);
      return ([a], _, radius) => (isBroken(a) ? a : lookUp(node.table, value, a, radius));
    }
    default: {
      const operation = (
        node.kind === "call" ? node.name : node.operator === "^" ? "pow" : node.operator
      ) as Operation;
      return (parts, _, radius) => operate(operation, parts, radius);
    }
  }
}

function isBroken({ sharpness }: Enclosure): boolean {
  return sharpness === Infinity;
}

function operate(operation: Operation, parts: Enclosure[], radius: number): Enclosure {
  const [a, b = a] = parts;
  const isZero = ({ low, high }: Enclosure): boolean => low === 0 && high === 0;
  if ((operation === "*" || operation === "and") && (isZero(a) || isZero(b))) return constant(0);
  if (isBroken(a) || isBroken(b)) return isBroken(a) ? a : b;
  if (isFixed(a) && isFixed(b)) return constant(OPERATIONS[operation](a.low, b.low, 0));
  switch (operation) {
    case "+":
      return sum(a, b, radius);
    case "-":
      return sum(a, negative(b), radius);
    case "*":
      return product(a, b);
    case "/": {
      const inverse = isFixed(b) ? constant(1 / b.low) : power(b, constant(-1));
      return isBroken(inverse) ? inverse : product(a, inverse);
    }
    case "pow":
      return power(a, b);
    case "abs":
      return straddles(a, 0) ? broken(a, 0) : middleOf(a) < 0 ? negative(a) : a;
    case "min":
    case "max": {
      const isLess = bySign("<", sum(a, negative(b), radius));
      return isBroken(isLess) ? isLess : (isLess.low === 1) === (operation === "min") ? a : b;
    }
    case "floor":
      return Math.floor(a.low) + 1 >= a.high
        ? constant(Math.floor(a.low))
        : broken(a, Math.round(middleOf(a)));
    case "sign":
    case "heaviside":
      return bySign(operation, a);
    case "and":
    case "or":
      return operate(operation, [bySign("!=", a), bySign("!=", b)], radius);
    case "<":
    case "<=":
    case ">":
    case ">=":
    case "==":
    case "!=":
      return bySign(operation, sum(a, negative(b), radius));
    default:
      return applied(operation, a);
  }
}

/** An operation on a value and 0 that only its sign decides. */
function bySign(operation: Operation, value: Enclosure): Enclosure {
  return straddles(value, 0) ? broken(value, 0) : constant(OPERATIONS[operation](middleOf(value), 0, 0));
}

function lookUp(
  table: Table,
  value: (argument: number) => number,
  given: Enclosure,
  radius: number,
): Enclosure {
  if (isFixed(given)) return constant(value(given.low));
  const knots = table.arguments;
  let argument = given;
  if (table.outside === "repeat") {
    const period = knots[knots.length - 1] - knots[0];
    const turns = operate(
      "floor",
      [product(sum(given, constant(-knots[0]), radius), constant(1 / period))],
      radius,
    );
    if (isBroken(turns)) return turns;
    argument = sum(given, constant(-period * turns.low), radius);
  }
  const [from, to] = [countUpTo(knots, argument.low), countUpTo(knots, argument.high)];
  if (from < to) return broken(argument, knots[(from + to - 1) >> 1]);
  const isFlat = table.interpolation === "step" || from === 0 || from === knots.length;
  if (isFlat) return constant(value(middleOf(argument)));
  const gradient = (table.values[from] - table.values[from - 1]) / (knots[from] - knots[from - 1]);
  const rise = product(sum(argument, constant(-knots[from - 1]), radius), constant(gradient));
  return sum(rise, constant(table.values[from - 1]), radius);
}
