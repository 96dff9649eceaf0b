import type { LookupPart, Table } from "../../formula/table.ts";
import type { Unknown } from "../../formula/tree.ts";
import { ROUGH } from "./library.ts";
import {
  exponentOf,
  LARGEST_INPUT,
  type Magnitudes,
  magnitudeOf,
  shifted,
  UNDEFINED_INPUT,
} from "./scales.ts";

/** What the host knows when it fills a window's constants. */
export interface Context {
  magnitudes: Magnitudes;
  /** Of the outputs, in the order in which they were written. */
  factors: number[];
  /** The registers filled so far. */
  scales: number[];
}

export type HostValue = (context: Context) => number;

/** Known when the code is written. It takes a slot only once something uses it. */
export interface Constant {
  form: "constant";
  value: number;
}

/** What is known of a polynomial's size, apart from its scale. */
export interface Growth {
  degree: number;
  /** Its degree in the unknowns alone, and the names of those that it holds. */
  degreeInU: number;
  unknowns: string[];
  /** On the Real's size, while the unknowns are within their magnitudes. */
  bound: number;
  /** Masks of the lanes where an input is undefined. */
  faults: string[];
}

/** A polynomial in the inputs: a Real times a power of two that the host works out. */
export interface Scaled extends Growth {
  form: "scaled";
  name: string;
  rough: boolean;
  scale: HostValue;
}

/** A value that carries its own exponent: see wide.wgsl. */
export interface Wide {
  form: "wide";
  name: string;
  rough: boolean;
}

export type Value = Constant | Scaled | Wide;

export const OF_CONSTANT: Growth = { degree: 0, degreeInU: 0, unknowns: [], bound: 1, faults: [] };

/** A scaled value, and a result, stay below 2 to this power. */
export const LARGEST_EXPONENT = 100;

/** The statements of a shader function, and how the host computes the constants that they read. */
export class Writer {
  private lines: string[] = [];
  readonly slots: HostValue[] = [];
  readonly registers: HostValue[] = [];
  /** Those that the code looks up, in the order of their numbers there. */
  readonly tables: Table[] = [];
  /** Whether operations are now written in f32, whatever Real is. */
  rough = false;
  private readonly names = new Map<string, string>();
  private readonly widened = new Map<Value, Wide>();
  private readonly read: (name: Unknown) => string;

  /** `read` gives the text of an unknown. */
  constructor(read: (name: Unknown) => string) {
    this.read = read;
  }

  declare(code: string): string {
    let name = this.names.get(code);
    if (!name) {
      name = `v${this.names.size}`;
      this.names.set(code, name);
      this.lines.push(`let ${name} = ${code};`);
    }
    return name;
  }

  /** The statements so far, as a function's body. Later ones start afresh, and share only the constants. */
  takeBody(): string {
    const body = this.lines.join("\n  ");
    this.lines = [];
    this.names.clear();
    this.widened.clear();
    return body;
  }

  /** A call of an operation on Real or Wide values. */
  apply(operation: string, ...operands: string[]): string {
    return `${operation}${this.rough ? ROUGH : ""}(${operands.join(", ")})`;
  }

  /** Reads a number from the host as Lanes. */
  float(value: HostValue): string {
    return `high(formulaConstant(${this.slots.push(value) - 1}u))`;
  }

  /** Reads a number from the host as the current kind of Real. */
  real(value: HostValue): string {
    return this.rough ? this.float(value) : `formulaConstant(${this.slots.push(value) - 1}u)`;
  }

  /** Has the host compute a scale once, however many others are built on it. */
  register(scale: HostValue): HostValue {
    const index = this.registers.push(scale) - 1;
    return ({ scales }) => scales[index];
  }

  unknown(name: Unknown): Scaled {
    const input = this.input(this.read(name), (magnitudes) => magnitudeOf(magnitudes, name));
    return { ...input, degreeInU: 1, unknowns: [input.name] };
  }

  column(table: "space" | "time", index: number): Scaled {
    const input = this.input(`${table}Column(${index}u)`, (magnitudes) => magnitudes[table][index]);
    return { ...input, faults: [`(abs(high(${input.name})) > Lanes(${LARGEST_INPUT}))`] };
  }

  /** A finite constant, in units of 2^scale. */
  constant(value: number, scale: HostValue = () => exponentOf(value)): Scaled {
    const name = this.real((context) => shifted(value, -scale(context)));
    return { form: "scaled", name, rough: this.rough, scale, ...OF_CONSTANT };
  }

  /** The text of a scaled value as the current kind of Real. */
  mantissa({ name, rough }: Scaled): string {
    return rough === this.rough ? name : `high(${name})`;
  }

  /** The lanes where a scaled value is undefined, or may have overflowed. */
  invalid({ faults, degreeInU, unknowns }: Scaled): string {
    const limit = 2 ** Math.floor(LARGEST_EXPONENT / degreeInU);
    const masks = [
      ...faults,
      ...unknowns.map((name) => `(abs(high(${name})) > Lanes(${limit.toExponential()}))`),
    ];
    return masks.length > 0 ? this.declare(masks.join(" | ")) : "Mask()";
  }

  /** The text of any value as the current kind of Wide. */
  wide(value: Value): string {
    const { name, rough } = value.form === "wide" ? value : (this.widened.get(value) ?? this.widen(value));
    if (rough === this.rough) return name;
    return this.declare(this.apply("Wide", `high(${name}.mantissa)`, `${name}.exponent`, `${name}.invalid`));
  }

  /** The result of a library function. */
  call(name: string, ...operands: Value[]): Wide {
    const texts = operands.map((operand) => this.wide(operand));
    return { form: "wide", name: this.declare(this.apply(name, ...texts)), rough: this.rough };
  }

  lookup(table: Table, part: LookupPart, argument: Value): Wide {
    if (!this.tables.includes(table)) this.tables.push(table);
    const outside = ["error", "hold", "repeat"].indexOf(table.outside);
    const kind = `${part === "slope"}, ${table.interpolation === "step"}, ${outside}u`;
    const code = this.apply("wideLookup", this.wide(argument), `${this.tables.indexOf(table)}u`, kind);
    return { form: "wide", name: this.declare(code), rough: this.rough };
  }

  /** Reads a number from the host as the current kind of Wide. */
  wideConstant(value: HostValue): Wide {
    const exponent: HostValue = (context) => {
      const size = Math.abs(value(context));
      return size === Number.POSITIVE_INFINITY ? 2000 : exponentOf(size);
    };
    const mantissa = this.real((context) => {
      const number = value(context);
      return Number.isFinite(number)
        ? shifted(number, -exponent(context))
        : Math.sign(number) || UNDEFINED_INPUT;
    });
    const invalid = `${this.apply("high", mantissa)} > Lanes(${LARGEST_INPUT})`;
    return this.wideFrom(mantissa, exponent, invalid);
  }

  private input(code: string, magnitude: (magnitudes: Magnitudes) => number): Scaled {
    const scale = this.register(({ magnitudes }) => exponentOf(magnitude(magnitudes)));
    return {
      form: "scaled",
      name: this.declare(code),
      rough: false,
      scale,
      ...OF_CONSTANT,
      degree: 1,
      bound: 2,
    };
  }

  private widen(value: Constant | Scaled): Wide {
    const wide =
      value.form === "constant"
        ? this.wideConstant(() => value.value)
        : this.wideFrom(this.mantissa(value), value.scale, this.invalid(value));
    this.widened.set(value, wide);
    return wide;
  }

  private wideFrom(mantissa: string, exponent: HostValue, invalid: string): Wide {
    const name = this.declare(this.apply("wideFrom", mantissa, `Ints(${this.float(exponent)})`, invalid));
    return { form: "wide", name, rough: this.rough };
  }
}
