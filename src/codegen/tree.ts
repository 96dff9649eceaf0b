import type { FunctionName } from "../formula/runtime.ts";

/**
 * A kernel runs the same instructions on several lanes at once. A `real` is a float64 for each lane and
 * a `mask` a boolean for each; an `int` (32 bits) and a `flag` are the same in all, and steer the code.
 */
export type Type = "real" | "mask" | "int" | "flag";
/** What a procedure can take and return. */
export type NumberType = "real" | "int";

/** Locals are numbered within their procedure, so none can shadow another. */
export interface Local {
  type: Type;
  id: number;
}

export type Operand = Local | { type: Type; constant: number };

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
type Arithmetic = "+" | "-" | "*" | "/" | "%" | "&" | "min" | "max" | "negate" | "abs" | "sqrt" | "floor";
/** Acts on each lane by itself. Its operands have one type. */
export type Operator = Arithmetic | Comparison | "and" | "or" | "not";

export interface ArrayDeclaration {
  name: string;
  /** Its place in the module's memory, in bytes. */
  offset: number;
  length: number;
  /** The numbers in an entry: one for each lane, or one that they share. */
  width: number;
}

/** The entry `index + shift`. The shift becomes part of the instruction, so neighbours share an address. */
export interface Place {
  array: ArrayDeclaration;
  index: Operand;
  shift: number;
  /** If given, the place counts single numbers, whatever the array's width, and lane k's lies k strides on. */
  stride?: number;
}

/** What is done to some operands. Those of a `select` are its condition, its `yes` and its `no`. */
export type ComputationKind =
  | { kind: "copy" | "powerOfTwo" | "toReal" | "toInt" | "any" | "all" | "select" }
  | { kind: "operation"; operator: Operator }
  | { kind: "library"; name: FunctionName }
  | { kind: "lane"; lane: number }
  | { kind: "gather"; array: ArrayDeclaration };

export type Computation = (ComputationKind & { operands: Operand[] }) | ({ kind: "load" } & Place);

export type Statement =
  | { kind: "declare"; local: Local; value: Computation }
  | { kind: "assign"; local: Local; value: Operand }
  | ({ kind: "store"; value: Operand } & Place)
  | { kind: "if"; condition: Operand; yes: Statement[]; no: Statement[] }
  | { kind: "loop"; body: Statement[] }
  | { kind: "break" }
  | { kind: "call"; procedure: number; operands: Operand[]; result: Local | null }
  | { kind: "return"; value: Operand | null };

export interface ProcedureTree {
  name: string;
  parameters: Local[];
  /** Those that are used, with the parameters first. */
  locals: Local[];
  result: NumberType | null;
  body: Statement[];
}

export interface ModuleTree {
  lanes: number;
  arrays: ArrayDeclaration[];
  /** What the arrays of `Code.constants` hold, by name. `compile` fills them; an `Executable` leaves them out. */
  contents: Record<string, Float64Array>;
  bytes: number;
  /** The library functions that it calls. */
  functions: FunctionName[];
  procedures: ProcedureTree[];
}

export function isPerLane({ type }: { type: Type }): boolean {
  return type === "real" || type === "mask";
}

/** 0, 1, ... count - 1 */
export function range(count: number): number[] {
  const indices: number[] = [];
  while (indices.length < count) indices.push(indices.length);
  return indices;
}
