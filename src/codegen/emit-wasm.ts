import { arityOf } from "../formula/runtime.ts";
import {
  type ArrayDeclaration,
  type Computation,
  isPerLane,
  type ModuleTree,
  type Operand,
  type Place,
  type ProcedureTree,
  range,
  type Statement,
  type Type,
} from "./tree.ts";
import {
  type Bytes,
  encodeModule,
  F64,
  float64,
  I32,
  instruction,
  integer,
  memoryArgument,
  OP,
  V128,
  type ValueType,
  type WasmFunction,
} from "./wasm-format.ts";

const FRACTION_BITS = 52;
const EXPONENT_BIAS = 1023;

/**
 * A WebAssembly module that computes the same bits as the JavaScript. One lane is plain float64. More
 * lanes go two to a vector, and a value then has a *part*, with a local of its own, for each vector.
 */
export function emitWasm(tree: ModuleTree): Uint8Array<ArrayBuffer> {
  const imports = tree.functions.map((name) => ({
    parameters: range(arityOf(name)).map((): ValueType => F64),
    results: [F64] as ValueType[],
  }));
  const emitters = tree.procedures.map((procedure) => new Emitter(tree, procedure));
  return encodeModule(
    imports,
    emitters.map((emitter) => emitter.procedure()),
    emitters.map((emitter) => emitter.entry()),
  );
}

class Emitter {
  private readonly tree: ModuleTree;
  private readonly source: ProcedureTree;
  private readonly isVector: boolean;
  private readonly laneParts: number[];
  /** For each local of the tree, the WebAssembly local of its first part. */
  private readonly firstParts: number[];
  private readonly types: ValueType[] = [];

  constructor(tree: ModuleTree, source: ProcedureTree) {
    this.tree = tree;
    this.source = source;
    this.isVector = tree.lanes > 1;
    this.laneParts = range(Math.ceil(tree.lanes / 2));
    this.firstParts = Array((source.locals.at(-1)?.id ?? 0) + 1).fill(0);
    for (const local of source.locals) {
      this.firstParts[local.id] = this.types.length;
      this.types.push(...this.typesOf(local));
    }
  }

  procedure(): WasmFunction {
    const { source } = this;
    const parameters = source.parameters.flatMap((parameter) => this.typesOf(parameter));
    const results = source.result ? this.typesOf({ type: source.result }) : [];
    return {
      parameters,
      results,
      locals: this.types.slice(parameters.length),
      body: this.block(source.body, 0),
    };
  }

  /** What the host calls, since it cannot pass vectors. */
  entry(): WasmFunction {
    const { parameters, result } = this.source;
    const scalar = (type: Type): ValueType => (type === "real" ? F64 : I32);
    const operands = parameters.map((parameter, k) =>
      this.parts(parameter).map(() => [OP.get, integer(k), isPerLane(parameter) ? this.splat() : []]),
    );
    const laterParts = result ? this.parts({ type: result }).slice(1) : [];
    const firstLane = result === "real" && this.isVector ? [OP.extractLane, 0] : [];
    const call = this.call(this.tree.procedures.indexOf(this.source));
    return {
      parameters: parameters.map(({ type }) => scalar(type)),
      results: result ? [scalar(result)] : [],
      locals: [],
      body: [operands, call, laterParts.map(() => OP.drop), firstLane],
    };
  }

  /** `depth` counts the branches between here and the innermost loop. */
  private block(statements: Statement[], depth: number): Bytes {
    return statements.map((statement) => this.statement(statement, depth));
  }

  private statement(statement: Statement, depth: number): Bytes {
    switch (statement.kind) {
      case "declare":
        return this.assign(statement.local, (part) => this.compute(statement.value, part));
      case "assign":
        return this.assign(statement.local, (part) => this.read(statement.value, part));
      case "store":
        return this.store(statement, statement.value);
      case "if": {
        const [yes, no] = [statement.yes, statement.no].map((side) => this.block(side, depth + 1));
        return [this.read(statement.condition, 0), OP.if, yes, no.length > 0 ? [OP.else, no] : [], OP.end];
      }
      case "loop":
        return [OP.block, OP.loop, this.block(statement.body, 0), OP.branch, 0, OP.end, OP.end];
      case "break":
        return [OP.branch, integer(depth + 1)];
      case "call": {
        const { procedure, operands, result } = statement;
        const results = result ? this.assign(result, () => []).reverse() : [];
        return [operands.map((operand) => this.readAll(operand)), this.call(procedure), results];
      }
      case "return":
        return [statement.value ? this.readAll(statement.value) : [], OP.return];
    }
  }

  private compute(value: Computation, part: number): Bytes {
    if (value.kind === "load") return this.load(value, part);
    const [first] = value.operands;
    const inPart = (operand: Operand): Bytes => this.read(operand, part);
    switch (value.kind) {
      case "copy":
        return inPart(first);
      case "toReal":
        return [inPart(first), OP.intToFloat, this.splat()];
      case "powerOfTwo": {
        // The sum has the biased exponent in its lowest bits, and the shift moves it to its place.
        const bias = inPart({ type: "real", constant: 2 ** FRACTION_BITS + EXPONENT_BIAS });
        const shift = this.isVector
          ? [OP.intConstant, FRACTION_BITS, OP.shiftLongs]
          : [OP.floatAsLong, OP.longConstant, FRACTION_BITS, OP.shiftLong, OP.longAsFloat];
        return [inPart(first), bias, instruction("+", this.isVector ? V128 : F64), shift];
      }
      case "toInt":
        return [this.readLane(first, 0), OP.floatToInt];
      case "any":
      case "all": {
        if (!this.isVector) return inPart(first);
        const join = instruction(value.kind === "any" ? "or" : "and", V128);
        const joins = this.parts(first).map((k) => (k > 0 ? join : []));
        return [this.readAll(first), joins, value.kind === "any" ? OP.anyTrue : OP.allTrue];
      }
      case "lane":
        return [this.readLane(first, value.lane), this.splat()];
      case "operation":
        return [value.operands.map(inPart), instruction(value.operator, this.typesOf(first)[0])];
      case "select": {
        const [condition, yes, no] = value.operands.map(inPart);
        return [yes, no, condition, this.isVector && isPerLane(first) ? OP.bitSelect : OP.select];
      }
      case "library":
        return this.laneByLane(part, (lane) => [
          value.operands.map((operand) => this.readLane(operand, lane)),
          [OP.call, integer(this.tree.functions.indexOf(value.name))],
        ]);
      case "gather": {
        const { array } = value;
        return this.laneByLane(part, (lane) => [
          [this.readLane(first, lane), OP.floatToInt, entriesToBytes(array)],
          [OP.loadFloat, memoryArgument(array.offset + 8 * (lane % array.width))],
        ]);
      }
    }
  }

  private load(place: Place, part: number): Bytes {
    if (!this.isVector) return this.access(place, 0, [], [OP.loadFloat]);
    if (isShared(place)) return this.access(place, 0, [], OP.loadSplat);
    if (isAdjacent(place)) return this.access(place, 2 * part, [], OP.loadVector);
    const first = this.access(place, 2 * part, [], OP.loadFirstLane);
    return [this.access(place, 2 * part + 1, first, OP.loadLane), 1];
  }

  private store(place: Place, value: Operand): Bytes {
    if (!this.isVector || isShared(place))
      return this.access(place, 0, this.readLane(value, 0), [OP.storeFloat]);
    return this.parts(value).map((part) => {
      const stored = this.read(value, part);
      if (isAdjacent(place)) return this.access(place, 2 * part, stored, OP.storeVector);
      return [0, 1].map((lane) => [this.access(place, 2 * part + lane, stored, OP.storeLane), lane]);
    });
  }

  private access({ array, index, shift, stride }: Place, lane: number, value: Bytes, opcode: Bytes): Bytes {
    const width = stride === undefined ? array.width : 1;
    const offset = array.offset + 8 * (width * shift + lane * (stride ?? 1));
    return [this.read(index, 0), entriesToBytes({ width }), value, opcode, memoryArgument(offset)];
  }

  private laneByLane(part: number, scalar: (lane: number) => Bytes): Bytes {
    if (!this.isVector) return scalar(0);
    return [scalar(2 * part), OP.splat, scalar(2 * part + 1), OP.replaceLane, 1];
  }

  private assign(local: Operand & { id: number }, value: (part: number) => Bytes): Bytes {
    return this.parts(local).map((part) => [value(part), OP.set, integer(this.firstParts[local.id] + part)]);
  }

  private read(operand: Operand, part: number): Bytes {
    if ("id" in operand)
      return [OP.get, integer(this.firstParts[operand.id] + (isPerLane(operand) ? part : 0))];
    const [type] = this.typesOf(operand);
    if (type === I32) return [OP.intConstant, integer(operand.constant)];
    const bits = operand.type === "real" ? float64(operand.constant) : Array(8).fill(0xff * operand.constant);
    return type === F64 ? [OP.floatConstant, bits] : [OP.vectorConstant, bits, bits];
  }

  private readAll(operand: Operand): Bytes {
    return this.parts(operand).map((part) => this.read(operand, part));
  }

  private readLane(operand: Operand, lane: number): Bytes {
    return [this.read(operand, lane >> 1), this.isVector ? [OP.extractLane, lane & 1] : []];
  }

  private call(procedure: number): Bytes {
    return [OP.call, integer(this.tree.functions.length + procedure)];
  }

  private splat(): Bytes {
    return this.isVector ? OP.splat : [];
  }

  private parts(value: { type: Type }): number[] {
    return isPerLane(value) ? this.laneParts : [0];
  }

  private typesOf(value: { type: Type }): ValueType[] {
    if (this.isVector && isPerLane(value)) return this.parts(value).map(() => V128);
    return [value.type === "real" ? F64 : I32];
  }
}

/** Whether all lanes have the same number there. */
function isShared({ array, stride }: Place): boolean {
  return stride === undefined && array.width === 1;
}

/** Whether the lanes' numbers, if they have one each, lie side by side. */
function isAdjacent({ stride = 1 }: Place): boolean {
  return stride === 1;
}

function entriesToBytes({ width }: Pick<ArrayDeclaration, "width">): Bytes {
  return [OP.intConstant, integer(8 * width), instruction("*", I32)];
}
