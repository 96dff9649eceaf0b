import fc from "fast-check";
import { expect, test } from "vitest";
import { isPlainArithmetic, vectorise } from "./vectorise.ts";
import { wasmModule } from "./wasm-module.ts";

const NODES = 40;
const arrays = new Map([
  ["own", { offset: 0, width: 2 }],
  ["shared", { offset: 20_000, width: 1 }],
]);

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { depthSize: "small" },
    fc.constantFrom("own[i]", `shared[${NODES - 1} - (i)]`, "carry", "0.1", "(-3)", "1e-7", "2.5e+21"),
    fc
      .tuple(tie("expression"), fc.constantFrom(..."+-*/"), tie("expression"))
      .map((parts) => parts.join(" ")),
    tie("expression").map((inner) => `-(${inner})`),
  ),
}));

test("each lane gets the bits that JavaScript computes", () => {
  const property = fc.property(expression, expression, (first, second) => {
    const source = `
      let carry;
      carry = own[0];
      for (let i = ${NODES - 1}; i >= 1; i--) { const value = ${first}; own[i] += value; carry = value; }
      for (let i = 0; i < ${NODES}; i++) if ((i & 3) === 0) own[i] = ${second};`;
    const memory = new WebAssembly.Memory({ initial: 1 });
    const shared = new Float64Array(memory.buffer, 20_000, NODES);
    const own = new Float64Array(memory.buffer, 0, 2 * NODES);
    for (const values of [shared, own]) values.set(values.map((_, i) => Math.sin(i + values.length)));
    const lanes = () => [0, 1].map((lane) => Array.from(own.filter((_, i) => i % 2 === lane)));

    const expected = lanes();
    for (const values of expected) new Function("own", "shared", source)(values, shared);
    const module = new WebAssembly.Module(new Uint8Array(wasmModule([vectorise("run", source, arrays)])));
    new WebAssembly.Instance(module, { thread: { memory } }).exports.run();
    expect(lanes()).toEqual(expected);
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});

test.each(["Math.exp(b)", "b ** c", "(b === 0 ? 1 : 2)"])("%s is outside the dialect", (value) => {
  expect(isPlainArithmetic(`a = ${value};`)).toBe(false);
  expect(() => vectorise("run", `a = ${value};`, arrays)).toThrow();
});
