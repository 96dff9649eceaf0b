import fc from "fast-check";
import { compileFormula } from "../formula/evaluate.ts";
import { parseFormula } from "../formula/parse.ts";
import type { Expression } from "../formula/tree.ts";

export type Point = [u: number, x: number, t: number];

export function parse(text: string, parameters: Record<string, number> = {}): Expression {
  return parseFormula(text, { field: "problem.reaction", variables: ["u", "x", "t"], parameters });
}

export function evaluate(text: string, point: Point, parameters: Record<string, number> = {}): number {
  return compileFormula(parse(text, parameters))(...point);
}

/** Points spread evenly over a box, with no two coordinates in a simple ratio. */
export function scatter(count: number, ...ranges: [number, number][]): Point[] {
  const strides = [0.8191725133961645, 0.6710436067037893, 0.5497004779019703];
  return Array.from({ length: count }, (_, index) =>
    strides.map((stride, axis) => {
      const [from, to] = ranges[axis] ?? [0, 0];
      return from + (to - from) * (((index + 1) * stride) % 1);
    }),
  ) as Point[];
}

const ONE_OPERAND = [
  ..."sin cos tan atan sinh cosh tanh sech exp log log10 sqrt abs sign floor heaviside erf erfc"
    .split(" ")
    .map((name) => `${name}(A)`),
  ...["-A", "A^2", "A^3", "A^-2", "A^1.5", "A^0.3", "A^7"],
];
const TWO_OPERANDS = [
  ...["+", "+", "-", "-", "*", "*", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "and", "or"].map(
    (operator) => `A ${operator} B`,
  ),
  ...["min(A, B)", "max(A, B)", "A > 0.4 ? B : A"],
];

/** Random formulas in u, x and t that use the whole language. */
export function formulas(depth: number): fc.Arbitrary<string> {
  const leaf = fc.constantFrom("u", "u", "u", "x", "t", "2", "0.3", "pi");
  if (depth === 0) return leaf;
  const inner = formulas(depth - 1);
  const filled = (shapes: string[]): fc.Arbitrary<string> =>
    fc
      .tuple(fc.constantFrom(...shapes), inner, inner)
      .map(([shape, a, b]) => shape.replace(/[AB]/g, (hole) => `(${hole === "A" ? a : b})`));
  return fc.oneof(
    leaf,
    { arbitrary: filled(ONE_OPERAND), weight: 3 },
    { arbitrary: filled(TWO_OPERANDS), weight: 5 },
  );
}
