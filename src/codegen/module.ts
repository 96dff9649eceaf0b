import type { FunctionName } from "../formula/runtime.ts";
import { Code } from "./code.ts";
import { prune } from "./prune.ts";
import { Recorder } from "./recorder.ts";
import type { ArrayDeclaration, ModuleTree, NumberType, Operand, Place, ProcedureTree } from "./tree.ts";
import { Int, type IntLike, Real, type RealLike } from "./values.ts";

/** Arrays a multiple of 4 KB apart would compete for the same cache sets, so each starts five lines further on. */
const CACHE_WAY_BYTES = 4096;
const STAGGER_BYTES = 320;

type ValueOf<T> = T extends "real" ? Real : T extends "int" ? Int : undefined;
type Parameters<Types> = { [K in keyof Types]: ValueOf<Types[K]> };
type Arguments<Types> = { [K in keyof Types]: ValueOf<Types[K]> | number };

/** Float64 entries in a module's memory. They start as zeros, and keep their values between calls. */
export class KernelArray {
  private readonly array: ArrayDeclaration;
  private readonly recorder: () => Recorder;
  private readonly stride: number | undefined;

  constructor(array: ArrayDeclaration, recorder: () => Recorder, stride?: number) {
    this.array = array;
    this.recorder = recorder;
    this.stride = stride;
  }

  /** The same memory as the host sees it, where lane k gets and sets the number `index + k * stride`. */
  across(stride: number): KernelArray {
    return new KernelArray(this.array, this.recorder, stride);
  }

  get(index: IntLike): Real {
    const recorder = this.recorder();
    return new Real(recorder, recorder.declare("real", { kind: "load", ...this.place(index) }));
  }

  /** A shared array takes lane 0's number. */
  set(index: IntLike, value: RealLike): void {
    const recorder = this.recorder();
    recorder.add({ kind: "store", ...this.place(index), value: recorder.use("real", value) });
  }

  /** Each lane reads the entry that its own `index` names, rounded towards zero. NaN names the first. */
  gather(index: Real): Real {
    return index.like(index.compute("real", { kind: "gather", array: this.array }));
  }

  /** An index that is computed as the kernel runs is not checked. */
  private place(index: IntLike): Place {
    const { array, stride } = this;
    const origin = typeof index === "number" ? null : index.origin;
    // WebAssembly's offsets cannot be negative.
    if (origin && array.offset + 8 * array.width * origin.shift >= 0) {
      return { array, index: this.recorder().use("int", origin.base), shift: origin.shift, stride };
    }
    const operand = this.recorder().use("int", index);
    const length = stride === undefined ? array.length : array.length * array.width;
    if ("constant" in operand && !(operand.constant >= 0 && operand.constant < length)) {
      throw new Error(`kernel tree: ${array.name} has no entry ${operand.constant}`);
    }
    return { array, index: operand, shift: 0, stride };
  }
}

/**
 * Writes a module: arrays, and procedures over them.
 *
 *     const module = new ModuleBuilder(2);
 *     const values = module.laneArray("values", 100);
 *     module.procedure("total", ["int"], "real", (code, count) => {
 *       const sum = code.variable(code.real(0));
 *       code.for(0, count, (i) => { sum.value = sum.value.plus(values.get(i)); });
 *       code.return(sum.value.sumOfLanes());
 *     });
 *     const { arrays, procedures } = compile(module.tree);
 *
 * Names are only keys of `arrays` and `procedures`. They never reach the generated code.
 */
export class ModuleBuilder {
  readonly lanes: number;
  private readonly arrays: ArrayDeclaration[] = [];
  private readonly procedures: ProcedureTree[] = [];
  private readonly functions = new Set<FunctionName>();
  private readonly constants = new Map<Float64Array, KernelArray>();
  private readonly contents: Record<string, Float64Array> = {};
  private bytes = STAGGER_BYTES;
  private writing: Recorder | null = null;

  /** A vector holds two lanes, so there is one lane or an even number. */
  constructor(lanes: number) {
    if (lanes !== 1 && !(lanes > 0 && lanes % 2 === 0)) throw new Error(`kernel tree: ${lanes} lanes`);
    this.lanes = lanes;
  }

  get tree(): ModuleTree {
    const { lanes, arrays, contents, bytes, procedures } = this;
    return { lanes, arrays, contents, bytes, functions: [...this.functions], procedures };
  }

  /** Each lane has its own entries. The host sees them as [index][lane]. */
  laneArray(name: string, length: number): KernelArray {
    return this.array(name, length, this.lanes);
  }

  /** All lanes read the same entries. */
  sharedArray(name: string, length: number): KernelArray {
    return this.array(name, length, 1);
  }

  /**
   * Returns a function that writes a call into a later procedure. The host can call it too: then a real
   * argument goes to every lane, and a real result is lane 0's.
   */
  procedure<const Types extends NumberType[], Result extends NumberType | null>(
    name: string,
    types: Types,
    result: Result,
    write: (code: Code, ...parameters: Parameters<Types>) => void,
  ): (...operands: Arguments<Types>) => ValueOf<Result> {
    if (this.writing) throw new Error(`kernel tree: ${name} is inside another procedure`);
    requireNew(name, this.procedures);
    const recorder = new Recorder(this.lanes);
    this.writing = recorder;
    const body = recorder.block(() => {
      const parameters = types.map((type) => wrap(recorder, recorder.newLocal(type)));
      write(
        new Code(recorder, result, (numbers) => this.constantArray(numbers)),
        ...(parameters as Parameters<Types>),
      );
    });
    this.writing = null;
    if (result && body.at(-1)?.kind !== "return")
      throw new Error(`kernel tree: ${name} must end in a return`);
    for (const used of recorder.functions) this.functions.add(used);
    const { locals } = recorder;
    const procedure = this.procedures.length;
    this.procedures.push(prune({ name, parameters: locals.slice(0, types.length), locals, result, body }));

    return (...values) => {
      const caller = this.recorder();
      const operands = types.map((type, k) => caller.use(type, values[k] as RealLike | IntLike));
      const local = result && caller.newLocal(result);
      caller.add({ kind: "call", procedure, operands, result: local });
      return (local ? wrap(caller, local) : undefined) as ValueOf<Result>;
    };
  }

  private constantArray(numbers: Float64Array): KernelArray {
    const known = this.constants.get(numbers);
    if (known) return known;
    const name = `constants${this.constants.size}`;
    const array = this.sharedArray(name, numbers.length);
    this.contents[name] = numbers;
    this.constants.set(numbers, array);
    return array;
  }

  private array(name: string, length: number, width: number): KernelArray {
    requireNew(name, this.arrays);
    const array = { name, offset: this.bytes, length, width };
    this.arrays.push(array);
    this.bytes += CACHE_WAY_BYTES * Math.ceil((8 * width * length) / CACHE_WAY_BYTES) + STAGGER_BYTES;
    return new KernelArray(array, () => this.recorder());
  }

  private recorder(): Recorder {
    if (!this.writing) throw new Error("kernel tree: an instruction outside any procedure");
    return this.writing;
  }
}

function wrap(recorder: Recorder, operand: Operand): Real | Int {
  return operand.type === "real" ? new Real(recorder, operand) : new Int(recorder, operand);
}

function requireNew(name: string, declared: { name: string }[]): void {
  if (declared.some((other) => other.name === name))
    throw new Error(`kernel tree: ${name} is declared twice`);
}
