import fc from "fast-check";
import { expect, test } from "vitest";
import { ZERO } from "../../formula/tree.ts";
import { NUMBERS } from "../../numerics/algebra.ts";
import { unboundBooleans } from "../../testing/wgsl-checks.ts";
import { fromF32, fromReal, stores, unlessZero, WGSL, wgslFunction } from "./algebra.ts";

const same = (value) => value;
const PRIMITIVES = {
  Lanes: same,
  high: same,
  widen: same,
  real: (hi, lo) => hi + lo,
  accumulate: (a, b) => a + b,
  multiply: (a, b) => a * b,
  rescale: (a, factor) => (Number.isInteger(Math.log2(Math.abs(factor))) ? a * factor : Number.NaN),
};

const write = (value, precision) => wgslFunction("f()", "Real", stores("", value, precision));

/** But for its types, a generated function's body is JavaScript. */
function run(code, inputs) {
  const names = { ...PRIMITIVES, ...inputs };
  const body = code.slice(code.indexOf("{")).replace("var result: Real", "let result = 0");
  return new Function(...Object.keys(names), body)(...Object.values(names));
}

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("a", "b", 0, 1, -1, 0.5, 3, -0.75),
    fc.tuple(fc.constantFrom("sum", "product"), fc.array(tie("tree"), { maxLength: 3 })),
    fc.tuple(fc.constant("difference"), fc.tuple(tie("tree"), tie("tree"))),
  ),
}));

function evaluate(algebra, node, inputs) {
  if (Array.isArray(node)) return algebra[node[0]](...node[1].map((part) => evaluate(algebra, part, inputs)));
  return inputs[node] ?? algebra.number(node);
}

test.each(["real", "f32"])(
  "random arithmetic written in %s has the value that it has in numbers",
  (precision) => {
    const small = fc.integer({ min: -3, max: 3 });
    const property = fc.property(tree, small, small, (node, a, b) => {
      const code = write(evaluate(WGSL, node, { a: fromReal("a"), b: fromF32("b") }), precision);
      expect(run(code, { a, b })).toBeCloseTo(evaluate(NUMBERS, node, { a, b }), 9);
    });
    fc.assert(property, { seed: 20, numRuns: 300 });
  },
);

test("a constant keeps more digits in Real than an f32 holds", () => {
  expect(run(write(WGSL.number(0.1), "real"), { Lanes: Math.fround })).toBeCloseTo(0.1, 15);
});

test("a term that vanishes identically costs nothing, and what is shared is computed once", () => {
  const { sum, product } = WGSL;
  const [a, b] = ["a", "b"].map(fromReal);
  const code = write(sum(product(a, b), product(a, unlessZero([ZERO], b)), product(a, b)), "real");
  expect(code.match(/multiply|accumulate/g)).toEqual(["multiply", "accumulate"]);
});

test("a condition is bound to a name before a built-in gets it, as Metal needs", () => {
  const { any, atMost, select } = WGSL;
  const [a, b] = ["a", "b"].map(fromF32);
  expect(unboundBooleans(write(select(any(atMost(a, b), atMost(b, a)), a, b), "f32"))).toEqual([]);
});
