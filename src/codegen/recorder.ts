import type { FunctionName } from "../formula/runtime.ts";
import type { Computation, Local, Operand, Statement, Type } from "./tree.ts";

/** Collects one procedure's statements, and refuses a local outside the block that declared it. */
export class Recorder {
  readonly lanes: number;
  readonly locals: Local[] = [];
  readonly functions = new Set<FunctionName>();
  private readonly openBlocks: Statement[][] = [];
  private readonly homes = new Map<Local, Statement[]>();

  constructor(lanes: number) {
    this.lanes = lanes;
  }

  /** The statements that `write` adds. */
  block(write: () => void): Statement[] {
    const statements: Statement[] = [];
    this.openBlocks.push(statements);
    write();
    this.openBlocks.pop();
    return statements;
  }

  newLocal(type: Type): Local {
    const local = { type, id: this.locals.length };
    this.locals.push(local);
    this.homes.set(local, this.currentBlock());
    return local;
  }

  declare(type: Type, value: Computation): Local {
    const local = this.newLocal(type);
    if (value.kind === "library") this.functions.add(value.name);
    this.add({ kind: "declare", local, value });
    return local;
  }

  add(statement: Statement): void {
    this.currentBlock().push(statement);
  }

  /** Every operand passes through here on its way into a statement. */
  use(type: Type, value: { operand: Operand } | number): Operand {
    if (typeof value === "number") {
      if (type === "int" && value !== (value | 0)) throw new Error(`kernel tree: ${value} is not an int`);
      return { type, constant: value };
    }
    const { operand } = value;
    if (operand.type !== type) throw new Error(`kernel tree: expected ${type}, got ${operand.type}`);
    if ("id" in operand && !this.openBlocks.includes(this.homes.get(operand) as Statement[])) {
      throw new Error("kernel tree: a value is used outside its block; carry it out in a variable");
    }
    return operand;
  }

  private currentBlock(): Statement[] {
    const block = this.openBlocks.at(-1);
    if (!block) throw new Error("kernel tree: a value is used after its procedure has ended");
    return block;
  }
}
