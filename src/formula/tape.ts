import { FUNCTIONS, type FunctionName } from "./runtime.ts";
import { type LookupPart, lookupFunction, type Table } from "./table.ts";
import { bottomUp, type Expression, type Operator } from "./tree.ts";

/** What a formula reads. */
export type Input = Extract<Expression, { kind: "variable" | "column" }>;

export type Operation = Exclude<Operator, "^"> | FunctionName | "negate" | "choice";

/** Operands are the positions of earlier instructions. */
export type Instruction =
  | { kind: "number"; value: number }
  | { kind: "input"; input: Input }
  | { kind: "operation"; operation: Operation; operands: number[] }
  | { kind: "lookup"; table: Table; part: LookupPart; operands: number[] };

/** Formulas as straight-line code, which the interpreter runs and kernels are written from. */
export interface Tape {
  instructions: Instruction[];
  /** The instruction that gives each formula's value. */
  results: number[];
}

type Arithmetic = (a: number, b: number, c: number) => number;

/** An undefined value is NaN. It passes through comparisons, but not from the side of a choice that is not taken. */
export const OPERATIONS: Record<Operation, Arithmetic> = {
  ...FUNCTIONS,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "<": (a, b) => truth(a < b, a, b),
  "<=": (a, b) => truth(a <= b, a, b),
  ">": (a, b) => truth(a > b, a, b),
  ">=": (a, b) => truth(a >= b, a, b),
  "==": (a, b) => truth(a === b, a, b),
  "!=": (a, b) => truth(a !== b, a, b),
  and: (a, b) => choose(a, choose(b, 1, 0), 0),
  or: (a, b) => choose(a, 1, choose(b, 1, 0)),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  negate: (a) => -a,
  choice: choose,
};

/** Up to here a whole power is a few multiplications, which are faster than `pow`. */
const LARGEST_UNROLLED_POWER = 64;

/** The name under which an input is supplied: a variable's own, or `space:0`, `time:0`, ... for a column. */
export function inputName(input: Input): string {
  return input.kind === "variable" ? input.name : `${input.table}:${input.index}`;
}

/** Equal parts become one instruction, and parts without variables a number. */
export function recordTape(expressions: Expression[]): Tape {
  const instructions: Instruction[] = [];
  const positions = new Map<string, number>();
  const add = (key: string, instruction: Instruction): number => {
    if (!positions.has(key)) positions.set(key, instructions.push(instruction) - 1);
    return positions.get(key) as number;
  };
  const number = (value: number): number =>
    add(Object.is(value, -0) ? "-0" : `${value}`, { kind: "number", value });
  const known = (position: number): number | undefined => {
    const instruction = instructions[position];
    return instruction.kind === "number" ? instruction.value : undefined;
  };
  const operate = (operation: Operation, ...operands: number[]): number => {
    const values = operands.map(known);
    if (!values.includes(undefined))
      return number(OPERATIONS[operation](...(values as [number, number, number])));
    return add(`${operation}(${operands})`, { kind: "operation", operation, operands });
  };
  const wholePower = (base: number, exponent: number): number => {
    if (exponent < 0) return operate("/", number(1), wholePower(base, -exponent));
    if (exponent === 1) return base;
    const half = wholePower(base, exponent >> 1);
    const square = operate("*", half, half);
    return exponent % 2 === 0 ? square : operate("*", square, base);
  };

  const record = bottomUp<number>((node, parts) => {
    switch (node.kind) {
      case "number":
      case "constant":
        return number(node.value);
      case "variable":
      case "column":
        return add(`input ${inputName(node)}`, { kind: "input", input: node });
      case "negate":
      case "choice":
        return operate(node.kind, ...parts);
      case "call":
        // Only a shader needs the other two operands of `extended`.
        return node.name === "extended" ? parts[0] : operate(node.name as FunctionName, ...parts);
      case "lookup": {
        const { table, part } = node;
        const argument = known(parts[0]);
        if (argument !== undefined) return number(lookupFunction(table, part)(argument));
        return add(`${part} of ${table.name}(${parts})`, { kind: "lookup", table, part, operands: parts });
      }
      case "binary": {
        if (node.operator !== "^") return operate(node.operator, ...parts);
        const exponent = known(parts[0]) === undefined && known(parts[1]);
        const unrolls =
          exponent && Number.isInteger(exponent) && Math.abs(exponent) <= LARGEST_UNROLLED_POWER;
        return unrolls ? wholePower(parts[0], exponent) : operate("pow", ...parts);
      }
    }
  });
  const results = expressions.map((expression) => record(expression));
  return { instructions, results };
}

function truth(holds: boolean, a: number, b: number): number {
  return Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : Number(holds);
}

function choose(condition: number, yes: number, no: number): number {
  return condition === 0 ? no : Number.isNaN(condition) ? Number.NaN : yes;
}
