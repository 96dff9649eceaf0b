import type { FunctionName } from "../formula/runtime.ts";
import type { Recorder } from "./recorder.ts";
import { type Comparison, type Operand, type Operator, range } from "./tree.ts";

export type RealLike = Real | number;
export type IntLike = Int | number;

/**
 * A value in a procedure that is being written. Each method adds its instruction there and then, so a
 * value is computed once however often it is used, and no later store or assignment changes it.
 */
export abstract class Value {
  readonly recorder: Recorder;
  readonly operand: Operand;

  constructor(recorder: Recorder, operand: Operand) {
    this.recorder = recorder;
    this.operand = operand;
  }

  /** Its number, if that is known while the procedure is written. */
  get constant(): number | undefined {
    return "constant" in this.operand ? this.operand.constant : undefined;
  }

  /** Another value of this one's class. */
  like(operand: Operand): this {
    return new (this.constructor as new (recorder: Recorder, operand: Operand) => this)(
      this.recorder,
      operand,
    );
  }

  protected operate(operator: Operator, ...others: (Value | number)[]): this {
    return this.like(this.declare(this.operand.type, operator, others));
  }

  protected declare(type: Operand["type"], operator: Operator, others: (Value | number)[]): Operand {
    const operands = [this, ...others].map((value) => this.recorder.use(this.operand.type, value));
    return this.recorder.declare(type, { kind: "operation", operator, operands });
  }
}

/** Adding 0 and multiplying by 1 cost nothing, so a generator need not avoid them. */
abstract class Numeric<Truth> extends Value {
  plus(other: this | number): this {
    if (constantOf(other) === 0) return this;
    return this.constant === 0 && typeof other !== "number" ? other : this.operate("+", other);
  }

  minus(other: this | number): this {
    return constantOf(other) === 0 ? this : this.operate("-", other);
  }

  times(other: this | number): this {
    if (constantOf(other) === 1) return this;
    return this.constant === 1 && typeof other !== "number" ? other : this.operate("*", other);
  }

  /** An int's quotient is rounded towards zero. */
  over(other: this | number): this {
    return this.operate("/", other);
  }

  /** As in JavaScript, only `!=` holds of NaN. */
  abstract is(comparison: Comparison, other: this | number): Truth;
}

export class Real extends Numeric<Mask> {
  is(comparison: Comparison, other: RealLike): Mask {
    return new Mask(this.recorder, this.declare("mask", comparison, [other]));
  }

  negated(): Real {
    return this.operate("negate");
  }

  inverse(): Real {
    return this.like({ type: "real", constant: 1 }).over(this);
  }

  abs(): Real {
    return this.operate("abs");
  }

  sqrt(): Real {
    return this.operate("sqrt");
  }

  floor(): Real {
    return this.operate("floor");
  }

  /** 2 to this power, which must be a whole number from -1022 to 1023. */
  powerOfTwo(): Real {
    const { recorder } = this;
    return this.like(recorder.declare("real", { kind: "powerOfTwo", operand: recorder.use("real", this) }));
  }

  /** NaN if either is, as is `max`. That takes several instructions, where a sum takes one. */
  min(other: RealLike): Real {
    return this.operate("min", other);
  }

  max(other: RealLike): Real {
    return this.operate("max", other);
  }

  /** A library function of this value, and of `others` if it takes more. It is called lane by lane. */
  apply(name: FunctionName, ...others: RealLike[]): Real {
    const operands = [this, ...others].map((value) => this.recorder.use("real", value));
    return this.like(this.recorder.declare("real", { kind: "library", name, operands }));
  }

  /** One lane's number, in every lane. */
  lane(lane: number): Real {
    const { recorder } = this;
    if (!range(recorder.lanes).includes(lane)) throw new Error(`kernel tree: there is no lane ${lane}`);
    return this.like(recorder.declare("real", { kind: "lane", operand: recorder.use("real", this), lane }));
  }

  /** The sum over the lanes, in every lane. */
  sumOfLanes(): Real {
    return range(this.recorder.lanes)
      .map((lane) => this.lane(lane))
      .reduce((sum, term) => sum.plus(term));
  }

  /** Lane 0, rounded towards zero. It must fit; NaN gives 0. */
  toInt(): Int {
    const { recorder } = this;
    return new Int(recorder, recorder.declare("int", { kind: "toInt", operand: recorder.use("real", this) }));
  }
}

export class Int extends Numeric<Flag> {
  /** What `shifted` made it from. */
  origin: { base: Int; shift: number } | null = null;

  /** `plus`, for a value that is not negative. As an index, the sum then takes no instruction. */
  shifted(by: number): Int {
    const { base, shift } = this.origin ?? { base: this, shift: 0 };
    if (shift + by === 0) return base;
    const sum = base.operate("+", shift + by);
    sum.origin = { base, shift: shift + by };
    return sum;
  }

  is(comparison: Comparison, other: IntLike): Flag {
    return new Flag(this.recorder, this.declare("flag", comparison, [other]));
  }

  remainder(other: IntLike): Int {
    return this.operate("%", other);
  }

  bitwiseAnd(other: IntLike): Int {
    return this.operate("&", other);
  }

  toReal(): Real {
    const { recorder } = this;
    const operand = recorder.use("int", this);
    return new Real(recorder, recorder.declare("real", { kind: "toReal", operand }));
  }
}

abstract class Logical extends Value {
  and(other: this): this {
    return this.operate("and", other);
  }

  or(other: this): this {
    return this.operate("or", other);
  }

  not(): this {
    return this.operate("not");
  }

  /** Both sides have been computed; a NaN on the side that is not taken does no harm. */
  select(yes: RealLike, no: RealLike): Real {
    return new Real(this.recorder, this.choose("real", yes, no));
  }

  protected choose(type: "real" | "int", yes: Value | number, no: Value | number): Operand {
    const { recorder } = this;
    return recorder.declare(type, {
      kind: "select",
      condition: recorder.use(this.operand.type, this),
      yes: recorder.use(type, yes),
      no: recorder.use(type, no),
    });
  }
}

/** True or false in each lane. Code branches on `any()` or `all()` of it. */
export class Mask extends Logical {
  any(): Flag {
    return this.reduce("any");
  }

  all(): Flag {
    return this.reduce("all");
  }

  private reduce(kind: "any" | "all"): Flag {
    const { recorder } = this;
    return new Flag(recorder, recorder.declare("flag", { kind, operand: recorder.use("mask", this) }));
  }
}

export class Flag extends Logical {
  selectInt(yes: IntLike, no: IntLike): Int {
    return new Int(this.recorder, this.choose("int", yes, no));
  }
}

function constantOf(value: Value | number): number | undefined {
  return typeof value === "number" ? value : value.constant;
}
