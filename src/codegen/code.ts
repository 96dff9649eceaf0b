import type { KernelArray } from "./module.ts";
import type { Recorder } from "./recorder.ts";
import type { Local, NumberType } from "./tree.ts";
import { type Flag, Int, type IntLike, Mask, Real, type RealLike, type Value } from "./values.ts";

/** What changes as a procedure runs. Reading `value` gives what it holds at that point. */
export class Variable<T extends Value> {
  private readonly held: T;

  constructor(initial: T) {
    this.held = copyOf(initial);
  }

  get value(): T {
    return copyOf(this.held);
  }

  set value(value: T) {
    const { recorder } = this.held;
    const { type } = this.held.operand;
    const local = recorder.use(type, this.held) as Local;
    recorder.add({ kind: "assign", local, value: recorder.use(type, value) });
  }
}

function copyOf<T extends Value>(value: T): T {
  return value.like(value.compute(value.operand.type, { kind: "copy" }));
}

/** Writes a procedure's constants, variables and control flow. Each callback runs once, to write its block. */
export class Code {
  private readonly recorder: Recorder;
  private readonly result: NumberType | null;
  private loopDepth = 0;
  /** A shared array that holds these numbers. The module has it once, however often it is asked for. */
  readonly constants: (numbers: Float64Array) => KernelArray;

  constructor(recorder: Recorder, result: NumberType | null, constants: Code["constants"]) {
    this.constants = constants;
    this.recorder = recorder;
    this.result = result;
  }

  real(value: RealLike): Real {
    return new Real(this.recorder, this.recorder.use("real", value));
  }

  int(value: IntLike): Int {
    return new Int(this.recorder, this.recorder.use("int", value));
  }

  mask(value: boolean): Mask {
    return new Mask(this.recorder, { type: "mask", constant: Number(value) });
  }

  variable<T extends Value>(initial: T): Variable<T> {
    return new Variable(initial);
  }

  /** The terms added from left to right; 0 if there are none. */
  sum(terms: RealLike[]): Real {
    return terms.reduce<Real>((sum, term) => sum.plus(this.real(term)), this.real(0));
  }

  if(flag: Flag, yes: () => void, no: () => void = () => {}): void {
    const { recorder } = this;
    const condition = recorder.use("flag", flag);
    recorder.add({ kind: "if", condition, yes: recorder.block(yes), no: recorder.block(no) });
  }

  /** Repeats `body` until it breaks or returns. */
  loop(body: () => void): void {
    this.loopDepth++;
    this.recorder.add({ kind: "loop", body: this.recorder.block(body) });
    this.loopDepth--;
  }

  /** Leaves the innermost loop. */
  breakIf(flag: Flag): void {
    if (this.loopDepth === 0) throw new Error("kernel tree: a break outside a loop");
    this.if(flag, () => this.recorder.add({ kind: "break" }));
  }

  /** From `from` up to, but without, `to`. */
  for(from: IntLike, to: IntLike, body: (index: Int) => void): void {
    this.count(this.int(from), 1, (index) => index.is(">=", to), body);
  }

  /** The indices of `for(from, to)`, the last first. */
  forReversed(from: IntLike, to: IntLike, body: (index: Int) => void): void {
    this.count(this.int(to).minus(1), -1, (index) => index.is("<", from), body);
  }

  return(value?: Real | Int | number): void {
    const { recorder, result } = this;
    if ((value === undefined) !== (result === null)) {
      throw new Error(`kernel tree: the procedure returns ${result ?? "nothing"}`);
    }
    recorder.add({ kind: "return", value: result && recorder.use(result, value as Value | number) });
  }

  private count(first: Int, stride: number, isPast: (index: Int) => Flag, body: (index: Int) => void): void {
    const counter = this.variable(first);
    this.loop(() => {
      const index = counter.value;
      this.breakIf(isPast(index));
      body(index);
      counter.value = index.plus(stride);
    });
  }
}
