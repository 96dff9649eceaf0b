/** The little of WebAssembly's binary format that `vectorise` needs. */
export type Bytes = number[];

export const INDEX = 0x7f;
export const PAIR = 0x7b;
/** A 32-bit integer, or two float64 numbers in a vector. */
export type ValueType = typeof INDEX | typeof PAIR;

const [BLOCK, LOOP, IF, END, BRANCH, BRANCH_IF, NO_RESULT, IS_ZERO] = [2, 3, 4, 0x0b, 0x0c, 0x0d, 0x40, 0x45];
const VECTOR = 0xfd;
const [LOAD_PAIR, LOAD_INTO_BOTH, STORE_PAIR, STORE_LANE] = [0x00, 0x0a, 0x0b, 0x5b];

/** An array in memory. An entry is a pair, or one number that stands for both. */
export interface Storage {
  /** In bytes. */
  offset: number;
  width: 1 | 2;
}

const INDEX_OPERATORS: Record<string, number> = {
  "===": 0x46,
  "<": 0x48,
  ">=": 0x4e,
  "+": 0x6a,
  "-": 0x6b,
  "*": 0x6c,
  "&": 0x71,
};
const PAIR_OPERATORS: Record<string, number> = { negate: 0xed, "+": 0xf0, "-": 0xf1, "*": 0xf2, "/": 0xf3 };

/** A whole number that is not negative, in LEB128. The last byte's sign bit is clear, so it reads as signed too. */
function whole(value: number): Bytes {
  return value < 0x40 ? [value] : [0x80 | (value & 0x7f), ...whole(value >> 7)];
}

const sized = (bytes: Bytes): Bytes => [...whole(bytes.length), ...bytes];
const list = (items: Bytes[]): Bytes => [...whole(items.length), ...items.flat()];
const text = (name: string): Bytes => sized([...new TextEncoder().encode(name)]);

/** Each returns the code for its operands followed by its own. */
export const instructions = {
  constant(type: ValueType, value: number): Bytes {
    if (type === INDEX) return [0x41, ...whole(value)];
    const bytes = new Uint8Array(8);
    new DataView(bytes.buffer).setFloat64(0, value, true);
    return [VECTOR, 0x0c, ...bytes, ...bytes];
  },
  operate(type: ValueType, operator: string, ...operands: Bytes[]): Bytes {
    const opcode = (type === INDEX ? INDEX_OPERATORS : PAIR_OPERATORS)[operator];
    if (opcode === undefined) throw new Error(`no instruction for "${operator}"`);
    return [...operands.flat(), ...(type === INDEX ? [opcode] : [VECTOR, ...whole(opcode)])];
  },
  get: (local: number): Bytes => [0x20, ...whole(local)],
  set: (local: number, value: Bytes): Bytes => [...value, 0x21, ...whole(local)],
  load: (array: Storage, index: Bytes): Bytes => [
    ...address(array, index),
    ...access(array, array.width === 2 ? LOAD_PAIR : LOAD_INTO_BOTH),
  ],
  store(array: Storage, index: Bytes, value: Bytes): Bytes {
    const write = array.width === 2 ? access(array, STORE_PAIR) : [...access(array, STORE_LANE), 0];
    return [...address(array, index), ...value, ...write];
  },
  when: (condition: Bytes, body: Bytes): Bytes => [...condition, IF, NO_RESULT, ...body, END],
  while: (condition: Bytes, body: Bytes): Bytes =>
    [
      [BLOCK, NO_RESULT, LOOP, NO_RESULT],
      condition,
      [IS_ZERO, BRANCH_IF, 1],
      body,
      [BRANCH, 0, END, END],
    ].flat(),
};

function address({ width }: Storage, index: Bytes): Bytes {
  return instructions.operate(INDEX, "*", index, instructions.constant(INDEX, 8 * width));
}

function access({ offset }: Storage, opcode: number): Bytes {
  const alignmentLog2 = 3;
  return [VECTOR, ...whole(opcode), alignmentLog2, ...whole(offset)];
}

export interface Procedure {
  name: string;
  locals: ValueType[];
  body: Bytes;
}

/** A module that imports `thread.memory` and exports the procedures, which take and return nothing. */
export function wasmModule(procedures: Procedure[]): Bytes {
  const section = (id: number, items: Bytes[]): Bytes => [id, ...sized(list(items))];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = [[0x60, 0, 0]];
  const imports = [[...text("thread"), ...text("memory"), 2, 0, 0]];
  const signatures = procedures.map(() => [0]);
  const exports = procedures.map(({ name }, index) => [...text(name), 0, index]);
  const code = procedures.map(({ locals, body }) =>
    sized([...list(locals.map((type) => [1, type])), ...body, END]),
  );
  return [
    header,
    section(1, types),
    section(2, imports),
    section(3, signatures),
    section(7, exports),
    section(10, code),
  ].flat();
}
