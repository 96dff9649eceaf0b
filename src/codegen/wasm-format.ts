/** The little of WebAssembly's binary format that the emitter needs. */
import type { Operator } from "./tree.ts";

/** Nested, so that joining code copies nothing until the end. */
export type Bytes = (number | Uint8Array | Bytes)[];

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;
export type ValueType = typeof I32 | typeof F64 | typeof V128;

/** LEB128, signed. A number that is not negative reads the same as unsigned. */
export function integer(value: number): number | Bytes {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [0x80 | (value & 0x7f), integer(value >> 7)];
}

export function float64(value: number): Bytes {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setFloat64(0, value, true);
  return [bytes];
}

const vector = (opcode: number): Bytes => [0xfd, integer(opcode)];
const NO_RESULT = 0x40;

export const OP = {
  block: [0x02, NO_RESULT],
  loop: [0x03, NO_RESULT],
  if: [0x04, NO_RESULT],
  else: 0x05,
  end: 0x0b,
  branch: 0x0c,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
  select: 0x1b,
  get: 0x20,
  set: 0x21,
  loadFloat: 0x2b,
  storeFloat: 0x39,
  intConstant: 0x41,
  longConstant: 0x42,
  floatConstant: 0x44,
  intToFloat: 0xb7,
  floatToInt: [0xfc, 0x02],
  shiftLong: 0x86,
  floatAsLong: 0xbd,
  longAsFloat: 0xbf,
  loadVector: vector(0x00),
  loadSplat: vector(0x0a),
  storeVector: vector(0x0b),
  loadFirstLane: vector(0x5d),
  loadLane: vector(0x57),
  storeLane: vector(0x5b),
  vectorConstant: vector(0x0c),
  splat: vector(0x14),
  extractLane: vector(0x21),
  replaceLane: vector(0x22),
  bitSelect: vector(0x52),
  anyTrue: vector(0x53),
  allTrue: vector(0xc3),
  shiftLongs: vector(0xcb),
} satisfies Record<string, number | Bytes>;

/** Each operator's opcode on i32, on f64 and on a vector of two f64. */
const OPCODES: Record<Operator, [number | null, number | null, number | null]> = {
  "==": [0x46, 0x61, 0x47],
  "!=": [0x47, 0x62, 0x48],
  "<": [0x48, 0x63, 0x49],
  ">": [0x4a, 0x64, 0x4a],
  "<=": [0x4c, 0x65, 0x4b],
  ">=": [0x4e, 0x66, 0x4c],
  "+": [0x6a, 0xa0, 0xf0],
  "-": [0x6b, 0xa1, 0xf1],
  "*": [0x6c, 0xa2, 0xf2],
  "/": [0x6d, 0xa3, 0xf3],
  "%": [0x6f, null, null],
  "&": [0x71, null, null],
  min: [null, 0xa4, 0xf4],
  max: [null, 0xa5, 0xf5],
  abs: [null, 0x99, 0xec],
  negate: [null, 0x9a, 0xed],
  floor: [null, 0x9c, 0x75],
  sqrt: [null, 0x9f, 0xef],
  not: [0x45, null, 0x4d],
  and: [0x71, null, 0x4e],
  or: [0x72, null, 0x50],
};

export function instruction(operator: Operator, type: ValueType): Bytes {
  const opcode = OPCODES[operator][[I32, F64, V128].indexOf(type)];
  if (opcode === null) throw new Error(`kernel tree: no instruction for ${operator} on this type`);
  return type === V128 ? vector(opcode) : [opcode];
}

/** What follows a load's or a store's opcode. */
export function memoryArgument(offset: number): Bytes {
  const alignmentLog2 = 3;
  return [alignmentLog2, integer(offset)];
}

export interface Signature {
  parameters: ValueType[];
  results: ValueType[];
}

export interface WasmFunction extends Signature {
  /** Beyond the parameters. */
  locals: ValueType[];
  body: Bytes;
}

/**
 * A module that imports `host.memory`, then `imports` as `functions[0]`, `functions[1]`, ... It defines
 * `internal` and then `exported`, whose names are their positions. Calls count functions in that order.
 */
export function encodeModule(
  imports: Signature[],
  internal: WasmFunction[],
  exported: WasmFunction[],
): Uint8Array<ArrayBuffer> {
  const [TYPES, IMPORTS, FUNCTIONS, EXPORTS, CODE] = [1, 2, 3, 7, 10];
  const [FUNCTION_TYPE, FUNCTION_KIND, MEMORY_OF_ANY_SIZE] = [0x60, 0, [2, 0, 0]];
  const MAGIC_AND_VERSION = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const defined = [...internal, ...exported];
  const firstExport = imports.length + internal.length;
  const section = (id: number, items: Bytes): Bytes => [id, sized(list(items))];
  const bytes = [
    MAGIC_AND_VERSION,
    section(
      TYPES,
      [...imports, ...defined].map(({ parameters, results }) => [
        FUNCTION_TYPE,
        list(parameters),
        list(results),
      ]),
    ),
    section(IMPORTS, [
      [text("host"), text("memory"), MEMORY_OF_ANY_SIZE],
      ...imports.map((_, k) => [text("functions"), text(String(k)), FUNCTION_KIND, integer(k)]),
    ]),
    section(
      FUNCTIONS,
      defined.map((_, k) => integer(imports.length + k)),
    ),
    section(
      EXPORTS,
      exported.map((_, k) => [text(String(k)), FUNCTION_KIND, integer(firstExport + k)]),
    ),
    section(
      CODE,
      defined.map(({ locals, body }) => sized([list(locals.map((type) => [1, type])), body, OP.end])),
    ),
  ];
  return flatten(bytes);
}

function flatten(bytes: Bytes): Uint8Array<ArrayBuffer> {
  const flat = new Uint8Array(lengthOf(bytes));
  copy(bytes, flat, 0);
  return flat;
}

function lengthOf(bytes: Bytes): number {
  let length = 0;
  for (let k = 0; k < bytes.length; k++) {
    const part = bytes[k];
    length += typeof part === "number" ? 1 : Array.isArray(part) ? lengthOf(part) : part.length;
  }
  return length;
}

/** Returns where the copy ends. */
function copy(bytes: Bytes, target: Uint8Array, start: number): number {
  let at = start;
  for (let k = 0; k < bytes.length; k++) {
    const part = bytes[k];
    if (typeof part === "number") target[at++] = part;
    else if (Array.isArray(part)) at = copy(part, target, at);
    else {
      target.set(part, at);
      at += part.length;
    }
  }
  return at;
}

function sized(bytes: Bytes): Bytes {
  const flat = flatten(bytes);
  return [integer(flat.length), flat];
}

function list(items: Bytes): Bytes {
  return [integer(items.length), items];
}

function text(name: string): Bytes {
  return sized([...new TextEncoder().encode(name)]);
}
