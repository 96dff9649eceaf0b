/** The host's interpreter of formulas. It generates no code, so it runs under any security policy. */
import { lookupFunction } from "./table.ts";
import { inputName, OPERATIONS, type Operation, recordTape, type Tape } from "./tape.ts";
import type { Expression } from "./tree.ts";

/** Under each `inputName`, an array with a value for each point, or one number for them all. */
export type Inputs = Readonly<Record<string, Float64Array | number>>;

/** Writes formula k's values to `outputs[k]`, at the points from `from` up to `to`: by default at all. */
export type ArrayEvaluator = (inputs: Inputs, outputs: Float64Array[], from?: number, to?: number) => void;

/** Long enough to hide the cost of choosing an instruction, and short enough to stay in the nearest cache. */
const BLOCK_POINTS = 256;

/** An operation, with the positions of its result and operands. It repeats an operand that it lacks. */
interface Step {
  operation: Operation | "lookup";
  arithmetic: (a: number, b: number, c: number) => number;
  out: number;
  a: number;
  b: number;
  c: number;
}

/** The value of an expression without variables. */
export function constantValue(expression: Expression): number {
  if (expression.kind === "number" || expression.kind === "constant") return expression.value;
  return pointEvaluator(expression, [])();
}

export function compileFormula(expression: Expression): (u: number, x: number, t: number) => number {
  return pointEvaluator(expression, ["u", "x", "t"]);
}

/** A function of the inputs that `names` lists, in that order. Any other input is 0. */
export function pointEvaluator(
  expression: Expression,
  names: readonly string[],
): (...values: number[]) => number {
  const tape = recordTape([expression]);
  const { steps, inputs, values } = prepare(tape);
  const read = inputs
    .map(({ name, out }) => ({ out, argument: names.indexOf(name) }))
    .filter(({ argument }) => argument >= 0);
  return (...given) => {
    for (const { out, argument } of read) values[out] = given[argument];
    for (const { arithmetic, out, a, b, c } of steps)
      values[out] = arithmetic(values[a], values[b], values[c]);
    return values[tape.results[0]];
  };
}

/**
 * Evaluates several formulas together, one instruction at a time over a block of points. What they have
 * in common is computed once a point, and what depends on no array once a call.
 */
export function arrayEvaluator(expressions: Expression[]): ArrayEvaluator {
  const tape = recordTape(expressions);
  const { steps, inputs, values } = prepare(tape);
  // One buffer, since allocating a typed array costs more than evaluating a small mesh.
  const room = new Float64Array(values.length * BLOCK_POINTS);
  const blocks = Array.from(values, (value, k) =>
    room.subarray(k * BLOCK_POINTS, (k + 1) * BLOCK_POINTS).fill(value),
  );
  const varies = new Uint8Array(values.length);

  return (given, outputs, from = 0, to = outputs[0]?.length ?? 0) => {
    const setEverywhere = (out: number, value: number): void => {
      values[out] = value;
      blocks[out].fill(value, 0, to - from);
    };
    for (const { name, out } of inputs) {
      const input = given[name];
      if (input === undefined) throw new Error(`a formula's input ${name} is not supplied`);
      varies[out] = Number(typeof input !== "number");
      if (typeof input === "number") setEverywhere(out, input);
    }
    for (const { arithmetic, out, a, b, c } of steps) {
      varies[out] = varies[a] | varies[b] | varies[c];
      if (!varies[out]) setEverywhere(out, arithmetic(values[a], values[b], values[c]));
    }

    for (let start = from; start < to; start += BLOCK_POINTS) {
      const count = Math.min(BLOCK_POINTS, to - start);
      for (const { name, out } of inputs) {
        if (varies[out]) blocks[out].set((given[name] as Float64Array).subarray(start, start + count));
      }
      for (const step of steps) if (varies[step.out]) runOnBlock(step, blocks, count);
      for (let k = 0; k < outputs.length; k++) {
        const block = blocks[tape.results[k]];
        outputs[k].set(count === BLOCK_POINTS ? block : block.subarray(0, count), start);
      }
    }
  };
}

/** `values` has a place for each instruction, with the numbers filled in. */
function prepare({ instructions }: Tape): {
  steps: Step[];
  inputs: { name: string; out: number }[];
  values: Float64Array;
} {
  const steps: Step[] = [];
  const inputs = [];
  const values = new Float64Array(instructions.length);
  for (const [out, instruction] of instructions.entries()) {
    if (instruction.kind === "number") values[out] = instruction.value;
    else if (instruction.kind === "input") inputs.push({ name: inputName(instruction.input), out });
    else {
      const isLookup = instruction.kind === "lookup";
      const operation = isLookup ? "lookup" : instruction.operation;
      const arithmetic = isLookup
        ? lookupFunction(instruction.table, instruction.part)
        : OPERATIONS[instruction.operation];
      const [a, b = a, c = a] = instruction.operands;
      steps.push({ operation, arithmetic, out, a, b, c });
    }
  }
  return { steps, inputs, values };
}

/** The commonest operations have loops of their own, which call nothing or always the same function. */
function runOnBlock(step: Step, blocks: Float64Array[], count: number): void {
  const out = blocks[step.out];
  const a = blocks[step.a];
  const b = blocks[step.b];
  const c = blocks[step.c];
  switch (step.operation) {
    case "+":
      for (let i = 0; i < count; i++) out[i] = a[i] + b[i];
      return;
    case "-":
      for (let i = 0; i < count; i++) out[i] = a[i] - b[i];
      return;
    case "*":
      for (let i = 0; i < count; i++) out[i] = a[i] * b[i];
      return;
    case "/":
      for (let i = 0; i < count; i++) out[i] = a[i] / b[i];
      return;
    case "negate":
      for (let i = 0; i < count; i++) out[i] = -a[i];
      return;
    case "finiteOrZero":
      for (let i = 0; i < count; i++) out[i] = Number.isFinite(a[i]) ? a[i] : 0;
      return;
    case "exp":
      for (let i = 0; i < count; i++) out[i] = Math.exp(a[i]);
      return;
    case "sin":
      for (let i = 0; i < count; i++) out[i] = Math.sin(a[i]);
      return;
    default:
      for (let i = 0; i < count; i++) out[i] = step.arithmetic(a[i], b[i], c[i]);
  }
}
