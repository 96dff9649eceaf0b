import { constantValue } from "../../formula/evaluate.ts";
import { symbolicPoleFactors } from "../../formula/poles.ts";
import type { Table } from "../../formula/table.ts";
import {
  bottomUp,
  dependsOnState,
  type Expression,
  isConstant,
  isNumber,
  sharing,
  type Unknown,
} from "../../formula/tree.ts";
import { link } from "./library.ts";
import { delicateNodes, emitNode } from "./nodes.ts";
import { type Magnitudes, shifted } from "./scales.ts";
import { type Context, type HostValue, LARGEST_EXPONENT, type Scaled, type Value, Writer } from "./writer.ts";

const LARGEST_FLOAT = 2 ** 126;

const CHECKED = `struct Checked {
  value: Real,
  invalid: Mask,
}
`;

/**
 * A separated tree, times a factor that the host works out from the `Units` of a window. It is returned as a
 * `Checked`, which is 0 with `invalid` set where it is undefined or beyond 2^100.
 */
export interface Output<Units> {
  tree: Expression;
  factor(units: Units): number;
  /** Newton's method needs a slope to f32 only. It is returned as bare Lanes. */
  isSlope?: boolean;
}

/** What a function returns, laid out as its WGSL type is: an output, or an array or a struct of such fields. */
export type Field<Units> = Output<Units> | Field<Units>[] | { [name: string]: Field<Units> };

/** The WGSL type of a function's argument, and the text that reads an unknown from an `argument` of that type. */
export interface Argument {
  type: string;
  read(name: Unknown): string;
}

export interface LinkedFunctions<Units> {
  /**
   * It depends only on the trees' shapes: their numbers are read from `constants`. The including shader supplies
   * the arithmetic, and `spaceColumn`, `timeColumn` and `formulaConstant`, each from a u32 index to a Real.
   */
  code: string;
  constantCount: number;
  /** What the code reads from the texture of table-texture.wgsl, in order. */
  tables: Table[];
  /** Roughly, the f32 operations of one two-float call of each function. */
  cost: number;
  constants(magnitudes: Magnitudes, units: Units): Float64Array;
}

/** Writes shader functions of the unknowns, which share one list of constants. */
export class WgslFunctions<Units> {
  private readonly argument: Argument;
  private readonly writer: Writer;
  private readonly definitions = [CHECKED];
  private readonly factors: Output<Units>["factor"][] = [];
  private readonly share = sharing();

  constructor(argument: Argument) {
    this.argument = argument;
    this.writer = new Writer(argument.read);
  }

  /** Defines a function that returns the struct `type` with these fields. What they share is computed once. */
  define(name: string, type: string, fields: Field<Units>): void {
    const { writer, share } = this;
    const outputs = flatten(fields, "result").filter(({ tree }) => !isNumber(tree, 0));
    const delicate = delicateNodes(outputs.map(({ tree }) => share(tree)));
    const emit = bottomUp<Value>((node, parts) => emitNode(writer, node, parts, delicate.has(node)));
    const assignments = [`var result: ${type};`];
    // The values come first, so that what a slope shares with them is already there in full.
    for (const output of outputs.toSorted((a, b) => Number(a.isSlope ?? 0) - Number(b.isSlope ?? 0))) {
      writer.rough = output.isSlope ?? false;
      const { coefficient, rest } = splitCoefficient(share(output.tree));
      const index = this.factors.push((units) => coefficient * output.factor(units)) - 1;
      const result = finish(writer, emit(rest), ({ factors }) => factors[index]);
      const value = output.isSlope ? result.name : `Checked(${result.name}, ${result.invalid})`;
      assignments.push(`${output.place} = ${value};`);
    }
    this.add(name, type, [...assignments, "return result;"]);
  }

  /** Defines `fn name(start, end) -> Mask`: whether one of the trees has a pole between two arguments. */
  definePoleTest(name: string, trees: Expression[]): void {
    const { writer, share, argument } = this;
    const header = `fn ${name}(start: ${argument.type}, end: ${argument.type}) -> Mask`;
    const factors = [...new Set(trees.flatMap((tree) => symbolicPoleFactors(share(tree))).map(share))];
    if (factors.length === 0) {
      this.definitions.push(`${header} {\n  return Mask();\n}\n`);
      return;
    }
    // f32 is enough for a sign.
    writer.rough = true;
    const emit = bottomUp<Value>((node, parts) => emitNode(writer, node, parts, true));
    const mantissas = factors.map((factor) => `${writer.wide(emit(factor))}.mantissa`);
    const flips = factors.map((_, index) => `(before[${index}] * after[${index}] < Lanes())`);
    this.add(`${name}Factors`, `array<Lanes, ${factors.length}>`, [`return array(${mantissas.join(", ")});`]);
    this.definitions.push(`${header} {
  let before = ${name}Factors(start);
  let after = ${name}Factors(end);
  return ${flips.join(" | ")};
}
`);
  }

  link(): LinkedFunctions<Units> {
    const { slots, registers } = this.writer;
    return {
      ...link(this.definitions.join("\n")),
      constantCount: slots.length,
      tables: this.writer.tables,
      constants: (magnitudes, units) => {
        const context: Context = {
          magnitudes,
          factors: this.factors.map((factor) => factor(units)),
          scales: [],
        };
        for (const register of registers) context.scales.push(register(context));
        return Float64Array.from(slots, (slot) => slot(context));
      },
    };
  }

  private add(name: string, type: string, ending: string[]): void {
    const header = `fn ${name}(argument: ${this.argument.type}) -> ${type}`;
    this.definitions.push(`${header} {\n  ${[this.writer.takeBody(), ...ending].join("\n  ")}\n}\n`);
  }
}

/** Whether a slope of the tree can be unbounded near some state, as beside a pole or under a root. */
export function isSingular(tree: Expression): boolean {
  return symbolicPoleFactors(tree).length > 0 || [...delicateNodes([tree])].some(dependsOnState);
}

/** A field's outputs, each with the text of its place. */
function flatten<Units>(field: Field<Units>, place: string): (Output<Units> & { place: string })[] {
  if (Array.isArray(field)) return field.flatMap((part, index) => flatten(part, `${place}[${index}]`));
  if ("tree" in field) return [{ ...(field as Output<Units>), place }];
  return Object.entries(field).flatMap(([name, part]) => flatten(part, `${place}.${name}`));
}

/** An output is multiplied by its factor in any case, so a constant in front of it rides along for free. */
function splitCoefficient(tree: Expression): { coefficient: number; rest: Expression } {
  if (tree.kind !== "binary" || tree.operator !== "*" || !isConstant(tree.left) || isConstant(tree.right))
    return { coefficient: 1, rest: tree };
  const coefficient = constantValue(tree.left);
  const size = Math.abs(coefficient);
  // A far larger or smaller one might take the factor out of float64's range.
  const isTame = size === 0 || (size < LARGEST_FLOAT && size > 1 / LARGEST_FLOAT);
  return isTame ? { coefficient, rest: tree.right } : { coefficient: 1, rest: tree };
}

/** The value times a factor from the host, as a Real that is 0 where it is invalid. */
function finish(writer: Writer, value: Value, factor: HostValue): { name: string; invalid: string } {
  const zeroWhere = (invalid: string, real: string): string =>
    writer.apply("choose", real, writer.apply("Real"), invalid);
  if (value.form === "wide" || (value.form === "constant" && !Number.isFinite(value.value))) {
    const product = writer.call("wideMultiply", value, writer.wideConstant(factor)).name;
    const invalid = writer.declare(`${product}.invalid | (${product}.exponent >= Ints(${LARGEST_EXPONENT}))`);
    const real = writer.apply("wideToReal", product, `${LARGEST_EXPONENT}`);
    return { name: writer.declare(zeroWhere(invalid, real)), invalid };
  }
  const scaled: Scaled = value.form === "scaled" ? value : writer.constant(value.value);
  const wanted = writer.register((context) => shifted(factor(context), scaled.scale(context)));
  const multiplier = writer.real((context) =>
    Math.max(-LARGEST_FLOAT, Math.min(wanted(context), LARGEST_FLOAT)),
  );
  const limit = writer.float((context) => {
    const size = Math.abs(wanted(context));
    return size > LARGEST_FLOAT ? 0 : Math.min(2 ** LARGEST_EXPONENT / size, LARGEST_FLOAT);
  });
  const mantissa = writer.mantissa(scaled);
  const invalid = writer.declare(
    `${writer.invalid(scaled)} | (abs(${writer.apply("high", mantissa)}) > ${limit})`,
  );
  // Zeroed before the product, which would otherwise overflow.
  return {
    name: writer.declare(writer.apply("multiply", zeroWhere(invalid, mantissa), multiplier)),
    invalid,
  };
}
