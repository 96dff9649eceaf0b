import type { FunctionName } from "../formula/runtime.ts";
import type { Recorder } from "./recorder.ts";
import {
  type Comparison,
  type ComputationKind,
  type Operand,
  type Operator,
  range,
  type Type,
} from "./tree.ts";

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

  /** Adds an instruction whose first operand is this value, and returns its result. */
  compute(result: Type, kind: ComputationKind, others: Operand[] = []): Operand {
    const operands = [this.recorder.use(this.operand.type, this), ...others];
    return this.recorder.declare(result, { operands, ...kind });
  }

  protected operate(operator: Operator, ...others: (Value | number)[]): this {
    return this.like(this.combine(this.operand.type, operator, others));
  }

  /** An operation on this value and others of its type. */
  protected combine(result: Type, operator: Operator, others: (Value | number)[]): Operand {
    return this.compute(result, { kind: "operation", operator }, this.use(this.operand.type, others));
  }

  protected use(type: Type, values: (Value | number)[]): Operand[] {
    return values.map((value) => this.recorder.use(type, value));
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
    return new Mask(this.recorder, this.combine("mask", comparison, [other]));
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
    return this.like(this.compute("real", { kind: "powerOfTwo" }));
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
    return this.like(this.compute("real", { kind: "library", name }, this.use("real", others)));
  }

  /** One lane's number, in every lane. */
  lane(lane: number): Real {
    if (!range(this.recorder.lanes).includes(lane)) throw new Error(`kernel tree: there is no lane ${lane}`);
    return this.like(this.compute("real", { kind: "lane", lane }));
  }

  /** The sum over the lanes, in every lane. */
  sumOfLanes(): Real {
    return range(this.recorder.lanes)
      .map((lane) => this.lane(lane))
      .reduce((sum, term) => sum.plus(term));
  }

  /** Lane 0, rounded towards zero. It must fit; NaN gives 0. */
  toInt(): Int {
    return new Int(this.recorder, this.compute("int", { kind: "toInt" }));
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
    return new Flag(this.recorder, this.combine("flag", comparison, [other]));
  }

  remainder(other: IntLike): Int {
    return this.operate("%", other);
  }

  bitwiseAnd(other: IntLike): Int {
    return this.operate("&", other);
  }

  toReal(): Real {
    return new Real(this.recorder, this.compute("real", { kind: "toReal" }));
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
    return new Real(this.recorder, this.compute("real", { kind: "select" }, this.use("real", [yes, no])));
  }
}

/** True or false in each lane. Code branches on `any()` or `all()` of it. */
export class Mask extends Logical {
  any(): Flag {
    return new Flag(this.recorder, this.compute("flag", { kind: "any" }));
  }

  all(): Flag {
    return new Flag(this.recorder, this.compute("flag", { kind: "all" }));
  }
}

export class Flag extends Logical {
  selectInt(yes: IntLike, no: IntLike): Int {
    return new Int(this.recorder, this.compute("int", { kind: "select" }, this.use("int", [yes, no])));
  }
}

function constantOf(value: Value | number): number | undefined {
  return typeof value === "number" ? value : value.constant;
}
