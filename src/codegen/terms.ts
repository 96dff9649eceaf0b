import { type Input, type Operation, recordTape } from "../formula/tape.ts";
import { call, type Expression } from "../formula/tree.ts";
import { type Code, lowerFormulas, type Real } from "./index.ts";

/** Rounding tiny numbers to zero can tip a solution's far tail this far below zero, where a root has no value. */
const ROUNDED_BELOW_ZERO = -1e-260;
const NEED_A_SIGN: Operation[] = ["sqrt", "pow", "log", "log10"];
const POLYNOMIAL: Operation[] = ["+", "-", "*", "negate"];

/** `lowerFormulas` for trees in the unknowns, which forgives the kernel's own rounding of tiny numbers. */
export function lowerTerms(code: Code, trees: Expression[], read: (input: Input) => Real): Real[] {
  const needsSign = trees.some((tree) =>
    operationsOf(tree).some((operation) => NEED_A_SIGN.includes(operation)),
  );
  return lowerFormulas(code, trees, (input) => {
    const value = read(input);
    if (!needsSign || input.kind !== "variable") return value;
    return value.is("<", 0).and(value.is(">", ROUNDED_BELOW_ZERO)).select(0, value);
  });
}

/** A derivative as Newton's method takes it: 0 where it does not exist. A polynomial's always does. */
export function slopeOrZero(slope: Expression): Expression {
  const isPolynomial = operationsOf(slope).every((operation) => POLYNOMIAL.includes(operation));
  return isPolynomial ? slope : call("finiteOrZero", slope);
}

/** A kernel writes each tree several times. */
const knownOperations = new WeakMap<Expression, Operation[]>();

function operationsOf(tree: Expression): Operation[] {
  const operations =
    knownOperations.get(tree) ??
    recordTape([tree]).instructions.flatMap((step) => (step.kind === "operation" ? [step.operation] : []));
  knownOperations.set(tree, operations);
  return operations;
}
