import type { FunctionName } from "../formula/runtime.ts";
import { type Input, type Instruction, type Operation, recordTape } from "../formula/tape.ts";
import type { Expression } from "../formula/tree.ts";
import type { Code } from "./code.ts";
import { exponential } from "./exponential.ts";
import { lowerLookup } from "./lookup.ts";
import type { Comparison } from "./tree.ts";
import type { Real, RealLike } from "./values.ts";

/** A library function such as exp costs about as much as this many multiplications. */
const CALL_COST = 30;

/**
 * Writes the expressions into a procedure, with their common parts computed once. `read` is asked once
 * for each variable or column. The values have the bits that `formula/evaluate.ts` gives, except that
 * a `fast` exp may differ in its last.
 */
export function lowerFormulas(
  code: Code,
  expressions: Expression[],
  read: (input: Input) => Real,
  exp: "fast" | "exact" = "fast",
): Real[] {
  const { instructions, results } = recordTape(expressions);
  const values: Real[] = [];
  // A value and its slope share one search.
  const lookups = new Map<string, ReturnType<typeof lowerLookup>>();
  for (const instruction of instructions) {
    if (instruction.kind === "number") values.push(code.real(instruction.value));
    else if (instruction.kind === "input") values.push(read(instruction.input));
    else if (instruction.kind === "lookup") {
      const { table, part, operands } = instruction;
      const key = `${table.name}(${operands})`;
      const found = lookups.get(key) ?? lowerLookup(code, table, values[operands[0]]);
      lookups.set(key, found);
      values.push(found[part]);
    } else if (instruction.operation === "exp" && exp === "fast")
      values.push(exponential(code, values[instruction.operands[0]]));
    else {
      const [a, b, c] = instruction.operands.map((operand) => values[operand]);
      const { operation } = instruction;
      if (operation === "pow" && isParameter(instructions[instruction.operands[1]]))
        values.push(parameterPower(code, a, b));
      else values.push(INLINE[operation]?.(a, b, c) ?? a.apply(operation as FunctionName, ...(b ? [b] : [])));
    }
  }
  return results.map((result) => values[result]);
}

function isParameter(step: Instruction): boolean {
  return step.kind === "input" && step.input.kind === "column" && step.input.table === "parameter";
}

/** A parameter is often a small whole exponent, for which a few products are far quicker than a call of `pow`. */
function parameterPower(code: Code, base: Real, exponent: Real): Real {
  const square = base.times(base);
  const powers = [base, square, square.times(base), square.times(square)];
  const power = code.variable(
    powers.reduce((other, whole, k) => exponent.is("==", k + 1).select(whole, other), code.real(1)),
  );
  const isWhole = exponent.is("==", exponent.floor().max(0).min(powers.length));
  code.if(isWhole.all().not(), () => {
    power.value = base.apply("pow", exponent);
  });
  return power.value;
}

/** The rough cost of `lowerFormulas`' code, in arithmetic operations. */
export function costOfFormulas(expressions: Expression[]): number {
  return recordTape(expressions).instructions.reduce((cost, instruction) => {
    if (instruction.kind === "lookup") return cost + CALL_COST;
    if (instruction.kind !== "operation") return cost + (instruction.kind === "input" ? 1 : 0);
    return cost + (INLINE[instruction.operation] ? 1 : CALL_COST);
  }, 0);
}

const INLINE: Partial<Record<Operation, (a: Real, b: Real, c: Real) => Real>> = {
  "+": (a, b) => a.plus(b),
  "-": (a, b) => a.minus(b),
  "*": (a, b) => a.times(b),
  "/": (a, b) => a.over(b),
  "<": compare("<"),
  "<=": compare("<="),
  ">": compare(">"),
  ">=": compare(">="),
  "==": compare("=="),
  "!=": compare("!="),
  and: (a, b) => choose(a, choose(b, 1, 0), 0),
  or: (a, b) => choose(a, 1, choose(b, 1, 0)),
  choice: choose,
  negate: (a) => a.negated(),
  abs: (a) => a.abs(),
  sqrt: (a) => a.sqrt(),
  floor: (a) => a.floor(),
  min: (a, b) => a.min(b),
  max: (a, b) => a.max(b),
  sign,
  heaviside: (a) => sign(a).plus(1).times(0.5),
  finiteOrZero: (a) => a.minus(a).is("==", 0).select(a, 0),
};

function compare(comparison: Comparison): (a: Real, b: Real) => Real {
  return (a, b) => a.is("<", b).or(a.is(">=", b)).select(a.is(comparison, b).select(1, 0), Number.NaN);
}

function choose(condition: Real, yes: RealLike, no: RealLike): Real {
  return condition.is("==", 0).select(no, condition.is("==", condition).select(yes, Number.NaN));
}

function sign(a: Real): Real {
  return a.is(">", 0).select(1, a.is("<", 0).select(-1, a));
}
