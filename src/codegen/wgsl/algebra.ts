import { type Expression, isNumber } from "../../formula/tree.ts";
import type { Logic } from "../../numerics/algebra.ts";

/** WGSL that costs nothing to repeat, or the pieces of an operation, which a function binds to a name once. */
export type Code = string | Code[];

/** A value in both precisions. Only the one that a function stores is written out. */
export interface Quantity {
  real: Code;
  f32: Code;
  /** Its value, if that is known as the code is written. */
  constant?: number;
  /** A product with a power of two is exact, and needs no two-float multiplication. */
  isPowerOfTwo?: boolean;
}

type Nested<T> = T | Nested<T>[];

function operation(texts: TemplateStringsArray, ...operands: Code[]): Code {
  return texts.flatMap((text, index) => [text, operands[index] ?? ""]);
}

export const fromReal = (real: string): Quantity => ({ real, f32: `high(${real})` });
export const fromF32 = (f32: Code): Quantity => ({ real: operation`widen(${f32})`, f32 });

/** `input` holds the value of one of the trees. If all of them vanish it is the number 0, which costs nothing. */
export function unlessZero(trees: Expression[], input: Quantity): Quantity {
  return trees.every((tree) => isNumber(tree, 0)) ? number(0) : input;
}

function number(constant: number): Quantity {
  const high = Math.fround(constant);
  return {
    real: `real(Lanes(${high}), Lanes(${constant - high}))`,
    f32: `Lanes(${constant})`,
    constant,
    isPowerOfTwo: Math.abs(constant) === 2 ** Math.round(Math.log2(Math.abs(constant))),
  };
}

function sum(...terms: Quantity[]): Quantity {
  const offset = terms.reduce((total, { constant = 0 }) => total + constant, 0);
  const varying = terms.filter(({ constant }) => constant === undefined);
  return (offset === 0 && varying.length > 0 ? varying : [...varying, number(offset)]).reduce((a, b) => ({
    real: operation`accumulate(${a.real}, ${b.real})`,
    f32: operation`${a.f32} + ${b.f32}`,
  }));
}

function product(...factors: Quantity[]): Quantity {
  const coefficient = factors.reduce((total, { constant = 1 }) => total * constant, 1);
  const varying = factors.filter(({ constant }) => constant === undefined);
  if (coefficient === 0 || varying.length === 0) return number(coefficient);
  return (coefficient === 1 ? varying : [...varying, number(coefficient)]).reduce((a, b) => ({
    real: b.isPowerOfTwo
      ? operation`rescale(${a.real}, ${b.f32})`
      : operation`multiply(${a.real}, ${b.real})`,
    f32: operation`${a.f32} * ${b.f32}`,
  }));
}

/**
 * Sums and products are in Real or in f32, as their use demands; quotients and comparisons are in f32 alone.
 * A sum in Real is not renormalised, so a shader that rounds it to f32 must add its `high` and its `low`.
 */
export const WGSL: Logic<Quantity, Code> = {
  number,
  sum,
  product,
  difference: (left, right) => sum(left, product(number(-1), right)),
  quotient: (left, right) => fromF32(operation`${left.f32} / ${right.f32}`),
  max: (left, right) => fromF32(operation`max(${left.f32}, ${right.f32})`),
  atMost: (left, right) => operation`${left.f32} <= ${right.f32}`,
  all: (...conditions) => conditions.reduce((a, b) => operation`${a} & ${b}`),
  any: (...conditions) => conditions.reduce((a, b) => operation`${a} | ${b}`),
  select: (condition, yes, no) => fromF32(operation`select(${no.f32}, ${yes.f32}, ${condition})`),
};

/** A place in a function's `result`, such as `.rows[0]`, and what is stored there. */
export type Store = [place: string, code: Code];

/** Stores values in the arrays at a place, in one precision. A result starts as zero, so zeros are left out. */
export function stores(place: string, values: Nested<Quantity>, precision: "real" | "f32"): Store[] {
  if (Array.isArray(values))
    return values.flatMap((part, index) => stores(`${place}[${index}]`, part, precision));
  return values.constant === 0 ? [] : [[place, values[precision]]];
}

/** Each operation gets a `let` of its own, which Metal needs for a boolean `|`, and is computed once. */
export function wgslFunction(signature: string, resultType: string, ...results: Store[][]): string {
  const names = new Map<string, string>();
  const write = (code: Code): string => {
    if (typeof code === "string") return code;
    const text = code.map(write).join("");
    if (!names.has(text)) names.set(text, `v${names.size}`);
    return names.get(text) as string;
  };
  const assignments = results.flat().map(([place, code]) => `result${place} = ${write(code)};`);
  const bindings = [...names].map(([text, name]) => `let ${name} = ${text};`);
  const body = [...bindings, `var result: ${resultType};`, ...assignments, "return result;"];
  return `fn ${signature} -> ${resultType} {\n  ${body.join("\n  ")}\n}\n`;
}
