import {
  type Bytes,
  instructions as emit,
  INDEX,
  PAIR,
  type Procedure,
  type Storage,
  type ValueType,
} from "./wasm-module.ts";

/** The variables that count nodes. Every other one holds a number for each of two windows. */
const INDICES = ["i", "node", "outer"];
const PRECEDENCE = [["===", "<", ">="], ["&"], ["+", "-"], ["*", "/"]];
const TOKEN = /[\d.]+(?:e[+-]?\d+)?|\w+|===|[>+]=|\+\+|--|\*\*|\S/g;

/** Whether statements hold nothing but + - * / on finite numbers: no call, choice or power. */
export function isPlainArithmetic(statements: string): boolean {
  return !/\w\(|\?|\*\*|Infinity|NaN/.test(statements);
}

/**
 * Compiles a kernel's JavaScript, written for one window, to WebAssembly that steps two at once: each
 * number becomes a vector of two. The operations and their order stay, so the results are the same bits.
 *
 * It knows the generator's dialect and no more: blocks, `for`, `if`, declarations and assignments,
 * array elements and plain arithmetic. No name may shadow another.
 */
export function vectorise(name: string, source: string, arrays: Map<string, Storage>): Procedure {
  return { name, ...new Compiler(source, arrays).compile() };
}

class Compiler {
  private readonly tokens: string[];
  private readonly arrays: Map<string, Storage>;
  private readonly locals: string[] = [];
  private position = 0;

  constructor(source: string, arrays: Map<string, Storage>) {
    this.tokens = `{${source}}`.match(TOKEN) ?? [];
    this.arrays = arrays;
  }

  compile(): Omit<Procedure, "name"> {
    const body = this.statement();
    return { body, locals: this.locals.map(typeOf) };
  }

  private statement(): Bytes {
    if (this.accept("{")) {
      const statements: Bytes[] = [];
      while (!this.accept("}")) statements.push(this.statement());
      return statements.flat();
    }
    if (this.accept("if")) return emit.when(this.operand(INDEX), this.statement());
    if (this.accept("for", "(")) {
      const start = this.statement();
      const condition = this.before(";", this.expression(INDEX));
      const advance = this.before(")", this.assignment());
      return [...start, ...emit.while(condition, [...this.statement(), ...advance])];
    }
    const assignments: Bytes[] = [];
    if (!this.accept("const")) this.accept("let");
    do assignments.push(this.assignment());
    while (this.accept(","));
    return this.before(";", assignments.flat());
  }

  private assignment(): Bytes {
    const name = this.next();
    const type = typeOf(name);
    const { read, write } = this.place(name);
    if (this.accept("=")) return write(this.expression(type));
    if (this.accept("+=")) return write(emit.operate(type, "+", read, this.expression(type)));
    if (this.accept("++")) return write(emit.operate(type, "+", read, emit.constant(type, 1)));
    if (this.accept("--")) return write(emit.operate(type, "-", read, emit.constant(type, 1)));
    return [];
  }

  private expression(type: ValueType, level: number = 0): Bytes {
    if (level === PRECEDENCE.length) return this.operand(type);
    let code = this.expression(type, level + 1);
    while (PRECEDENCE[level].includes(this.tokens[this.position])) {
      code = emit.operate(type, this.next(), code, this.expression(type, level + 1));
    }
    return code;
  }

  private operand(type: ValueType): Bytes {
    if (this.accept("(")) return this.before(")", this.expression(type));
    if (this.accept("-")) return emit.operate(type, "negate", this.operand(type));
    const token = this.next();
    return /^\d/.test(token) ? emit.constant(type, Number(token)) : this.place(token).read;
  }

  /** A variable, or an element of the array `name`. */
  private place(name: string): { read: Bytes; write(value: Bytes): Bytes } {
    const array = this.arrays.get(name);
    if (array && this.accept("[")) {
      const index = this.before("]", this.expression(INDEX));
      return { read: emit.load(array, index), write: (value) => emit.store(array, index, value) };
    }
    if (!this.locals.includes(name)) this.locals.push(name);
    const local = this.locals.indexOf(name);
    return { read: emit.get(local), write: (value) => emit.set(local, value) };
  }

  private next(): string {
    return this.tokens[this.position++];
  }

  private accept(...expected: string[]): boolean {
    const matches = expected.every((token, k) => this.tokens[this.position + k] === token);
    if (matches) this.position += expected.length;
    return matches;
  }

  /** Returns `code`, whose source must be followed by `token`. */
  private before(token: string, code: Bytes): Bytes {
    if (!this.accept(token)) throw new Error(`cannot vectorise "${this.next()}" where "${token}" should be`);
    return code;
  }
}

function typeOf(name: string): ValueType {
  return INDICES.includes(name) ? INDEX : PAIR;
}
