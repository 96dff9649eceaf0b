import type { FunctionName } from "../formula/runtime.ts";
import type { ArrayDeclaration, Computation, Local, Operand, Statement, Type } from "./tree.ts";

/** Collects one procedure's statements, and refuses a local outside the block that declared it. */
export class Recorder {
  readonly lanes: number;
  readonly locals: Local[] = [];
  readonly functions = new Set<FunctionName>();
  private readonly openBlocks: Statement[][] = [];
  /** The block of each local. */
  private readonly homes: Statement[][] = [];
  /** Each array's loads since its last store, call or branch, by index. Engines would repeat them. */
  private readonly loads = new Map<ArrayDeclaration, Map<string, Local>>();
  /** Likewise the operations since the last branch, so that equal indices are the same local. */
  private readonly operations = new Map<string, Local>();

  constructor(lanes: number) {
    this.lanes = lanes;
  }

  /** The statements that `write` adds. */
  block(write: () => void): Statement[] {
    const statements: Statement[] = [];
    this.openBlocks.push(statements);
    this.forget();
    write();
    this.forget();
    this.openBlocks.pop();
    return statements;
  }

  newLocal(type: Type): Local {
    const local = { type, id: this.locals.length };
    this.locals.push(local);
    this.homes.push(this.currentBlock());
    return local;
  }

  declare(type: Type, value: Computation): Local {
    const known = this.knownLike(value);
    const key = keyOf(value);
    const earlier = known?.get(key);
    if (earlier) return earlier;
    const local = this.newLocal(type);
    known?.set(key, local);
    if (value.kind === "library") this.functions.add(value.name);
    this.add({ kind: "declare", local, value });
    return local;
  }

  add(statement: Statement): void {
    this.currentBlock().push(statement);
    if (statement.kind === "store") this.loads.delete(statement.array);
    if (statement.kind === "call") this.loads.clear();
  }

  /** Every operand passes through here on its way into a statement. */
  use(type: Type, value: { operand: Operand } | number): Operand {
    if (typeof value === "number") {
      if (type === "int" && value !== (value | 0)) throw new Error(`kernel tree: ${value} is not an int`);
      return { type, constant: value };
    }
    const { operand } = value;
    if (operand.type !== type) throw new Error(`kernel tree: expected ${type}, got ${operand.type}`);
    if ("id" in operand && !this.isInScope(operand)) {
      throw new Error("kernel tree: a value is used outside its block; carry it out in a variable");
    }
    return operand;
  }

  private isInScope(local: Local): boolean {
    return this.locals[local.id] === local && this.openBlocks.includes(this.homes[local.id]);
  }

  private knownLike(value: Computation): Map<string, Local> | undefined {
    if (value.kind !== "load") return value.kind === "operation" ? this.operations : undefined;
    if (!this.loads.has(value.array)) this.loads.set(value.array, new Map());
    return this.loads.get(value.array);
  }

  private forget(): void {
    this.loads.clear();
    this.operations.clear();
  }

  private currentBlock(): Statement[] {
    const block = this.openBlocks.at(-1);
    if (!block) throw new Error("kernel tree: a value is used after its procedure has ended");
    return block;
  }
}

function keyOf(value: Computation): string {
  if (value.kind === "load") return `${nameOf(value.index)} ${value.shift} ${value.stride}`;
  if (value.kind !== "operation") return "";
  const [first, second = first] = value.operands;
  return `${nameOf(first)} ${value.operator} ${nameOf(second)}`;
}

function nameOf(operand: Operand): string | number {
  return "id" in operand
    ? operand.id
    : `${operand.type} ${Object.is(operand.constant, -0) ? "-0" : operand.constant}`;
}
