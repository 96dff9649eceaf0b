import { pointEvaluator } from "./evaluate.ts";
import { inputName, type Operation, recordTape } from "./tape.ts";
import type { Expression } from "./tree.ts";

/** A chain of these, with numbers for their other operands, has one zero at most. */
const MONOTONE: Operation[] = ["+", "-", "*", "negate", "exp", "tanh", "sinh", "atan", "erf"];
/** Stands for every other input: no special number, so that nothing vanishes by chance. */
const ORDINARY_VALUE = 0.6180339887;
const SEARCHED_RANGE = 1e12;
/** Enough to narrow that range to the last bit of a zero above 1e-30. */
const BISECTIONS = 200;
/** The quotient is compared at this distance from the zero, relative to it, and at a thousandth of that. */
const NEAR = 1e-3;
/** A numerator this much smaller at the zero than near it vanishes there, but for rounding. */
const VANISHING = 1e-9;

/**
 * Whether a quotient surely stays bounded where `factor`, of its divisor, is 0: as sin(u)/u does,
 * and the rates of nerve models such as (u + 40)/(1 - exp(-(u + 40)/10)).
 */
export function isRemovable(quotient: Expression, numerator: Expression, factor: Expression): boolean {
  const name = onlyInputOfMonotone(factor);
  if (name === null) return false;
  const [ofQuotient, ofNumerator, ofFactor] = [quotient, numerator, factor].map((tree) =>
    asFunctionOf(name, tree),
  );
  const zero = zeroOf(ofFactor);
  if (zero === null) return false;
  const distance = NEAR * (Math.abs(zero) || NEAR);
  const allowed = zero === 0 ? 0 : VANISHING * Math.abs(ofNumerator(zero + distance));
  const staysBounded = (side: number): boolean =>
    Math.abs(ofQuotient(zero + side * NEAR * distance)) < 2 * Math.abs(ofQuotient(zero + side * distance));
  return Math.abs(ofNumerator(zero)) <= allowed && staysBounded(1) && staysBounded(-1);
}

function onlyInputOfMonotone(expression: Expression): string | null {
  const { instructions } = recordTape([expression]);
  const isNumber = (position: number): boolean => instructions[position].kind === "number";
  const isChain = instructions.every((step) => {
    if (step.kind !== "operation") return step.kind === "number" || step.kind === "input";
    const [first, second] = step.operands;
    const hasOneOperand = second === undefined || isNumber(first) || isNumber(second);
    return step.operation === "/" ? isNumber(second) : MONOTONE.includes(step.operation) && hasOneOperand;
  });
  return (isChain && inputsOf(expression)[0]) || null;
}

function inputsOf(expression: Expression): string[] {
  return recordTape([expression]).instructions.flatMap((step) =>
    step.kind === "input" ? [inputName(step.input)] : [],
  );
}

function asFunctionOf(name: string, expression: Expression): (value: number) => number {
  const names = inputsOf(expression);
  const evaluate = pointEvaluator(expression, names);
  return (value) => evaluate(...names.map((other, k) => (other === name ? value : ORDINARY_VALUE / (1 + k))));
}

function zeroOf(monotone: (value: number) => number): number | null {
  if (monotone(0) === 0) return 0;
  let [low, high] = [-SEARCHED_RANGE, SEARCHED_RANGE];
  const lowSign = Math.sign(monotone(low));
  if (!(lowSign * monotone(high) < 0)) return null;
  for (let count = 0; count < BISECTIONS; count++) {
    const middle = (low + high) / 2;
    if (Math.sign(monotone(middle)) === lowSign) low = middle;
    else high = middle;
  }
  return high;
}
