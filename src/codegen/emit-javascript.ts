import {
  type Computation,
  isPerLane,
  type ModuleTree,
  type Operand,
  type Operator,
  type Place,
  type ProcedureTree,
  range,
  type Statement,
  type Type,
} from "./tree.ts";

const INFIX: Partial<Record<Operator, string>> = { "==": "===", "!=": "!==", and: "&&", or: "||" };
const PREFIX: Partial<Record<Operator, string>> = { negate: "-", not: "!" };
const IN_MATH: Operator[] = ["min", "max", "abs", "sqrt", "floor"];

/**
 * The body of a function of `arrays` and `functions`, both in the tree's order, that returns the
 * procedures. Each lane has its own copy of every local and statement. The arrays are constants of a
 * closure made once, which lets an engine treat their addresses and lengths as constants too.
 */
export function emitJavaScript(tree: ModuleTree): string {
  const emitter = new Emitter(tree);
  return [
    '"use strict";',
    `const [${tree.arrays.map((_, index) => `array${index}`)}] = arrays;`,
    `const [${tree.functions}] = functions;`,
    "const powersOfTwo = new Float64Array(2047).map((_, biased) => 2 ** (biased - 1023));",
    `const returned = new Float64Array(${tree.lanes});`,
    ...tree.procedures.map((procedure, index) => emitter.procedure(procedure, index)),
    `return [${tree.procedures.map((procedure, index) => emitter.entry(procedure, index))}];`,
  ].join("\n");
}

class Emitter {
  private readonly tree: ModuleTree;

  constructor(tree: ModuleTree) {
    this.tree = tree;
  }

  procedure({ parameters, body }: ProcedureTree, index: number): string {
    return `function procedure${index}(${this.spread(parameters)}) ${this.block(body)}`;
  }

  /** What the host calls. */
  entry({ parameters, result }: ProcedureTree, index: number): string {
    const names = parameters.map((parameter) => read(parameter, 0));
    const operands = parameters.flatMap((parameter, k) => this.lanesOf(parameter).map(() => names[k]));
    const call = `procedure${index}(${operands})`;
    return `(${names}) => ${result === "real" ? `(${call}, returned[0])` : call}`;
  }

  private block(statements: Statement[]): string {
    return `{\n${statements.flatMap((statement) => this.statement(statement)).join("\n")}\n}`;
  }

  private statement(statement: Statement): string[] {
    switch (statement.kind) {
      case "declare": {
        const { local, value } = statement;
        return this.lanesOf(local).map((lane) => `let ${read(local, lane)} = ${this.compute(value, lane)};`);
      }
      case "assign": {
        const { local, value } = statement;
        return this.lanesOf(local).map((lane) => `${read(local, lane)} = ${read(value, lane)};`);
      }
      case "store": {
        const { array, index, stride, value } = statement;
        return range(stride === undefined ? array.width : this.tree.lanes).map(
          (lane) => `${this.element(statement, read(index, 0), lane)} = ${read(value, lane)};`,
        );
      }
      case "if": {
        const { condition, yes, no } = statement;
        return [`if (${read(condition, 0)}) ${this.block(yes)} else ${this.block(no)}`];
      }
      case "loop":
        return [`for (;;) ${this.block(statement.body)}`];
      case "break":
        return ["break;"];
      case "call": {
        const { procedure, operands, result } = statement;
        const call = `procedure${procedure}(${this.spread(operands)});`;
        if (result?.type !== "real") return [result ? `let ${read(result, 0)} = ${call}` : call];
        return [
          call,
          ...this.lanesOf(result).map((lane) => `let ${read(result, lane)} = returned[${lane}];`),
        ];
      }
      case "return": {
        const { value } = statement;
        if (value?.type !== "real") return [`return ${value ? read(value, 0) : ""};`];
        return [...this.lanesOf(value).map((lane) => `returned[${lane}] = ${read(value, lane)};`), "return;"];
      }
    }
  }

  private compute(value: Computation, lane: number): string {
    if (value.kind === "load") return this.element(value, read(value.index, lane), lane);
    const [first] = value.operands;
    const inLane = value.operands.map((operand) => read(operand, lane));
    switch (value.kind) {
      case "copy":
      case "toReal":
        return inLane[0];
      case "powerOfTwo":
        return `powersOfTwo[(${inLane[0]} + 1023) | 0]`;
      case "toInt":
        return `${read(first, 0)} | 0`;
      case "any":
      case "all":
        return this.spread([first]).join(value.kind === "any" ? " || " : " && ");
      case "lane":
        return read(first, value.lane);
      case "operation":
        return operation(value.operator, first.type, inLane);
      case "select":
        return `${inLane[0]} ? ${inLane[1]} : ${inLane[2]}`;
      case "library":
        return `${value.name}(${inLane})`;
      case "gather":
        return this.element({ array: value.array, index: first, shift: 0 }, `(${inLane[0]} | 0)`, lane);
    }
  }

  private element({ array, shift, stride }: Place, index: string, lane: number): string {
    const width = stride === undefined ? array.width : 1;
    const beyond = width * shift + (stride === undefined ? lane % width : lane * stride);
    const place = `${width > 1 ? `${width} * ` : ""}${index}${beyond ? ` + ${beyond}` : ""}`;
    return `array${this.tree.arrays.indexOf(array)}[${place}]`;
  }

  private lanesOf(operand: Operand): number[] {
    return range(isPerLane(operand) ? this.tree.lanes : 1);
  }

  private spread(operands: Operand[]): string[] {
    return operands.flatMap((operand) => this.lanesOf(operand).map((lane) => read(operand, lane)));
  }
}

function read(operand: Operand, lane: number): string {
  if ("id" in operand) return isPerLane(operand) ? `v${operand.id}_${lane}` : `v${operand.id}`;
  const { type, constant } = operand;
  if (type === "mask" || type === "flag") return String(constant !== 0);
  return constant < 0 || Object.is(constant, -0) ? `(-${-constant})` : String(constant);
}

function operation(operator: Operator, type: Type, operands: string[]): string {
  if (IN_MATH.includes(operator)) return `Math.${operator}(${operands})`;
  if (PREFIX[operator]) return PREFIX[operator] + operands[0];
  const text = operands.join(` ${INFIX[operator] ?? operator} `);
  return type === "int" && "+-*/%".includes(operator) ? `(${text}) | 0` : text;
}
