import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { emitWgsl } from "../codegen/wgsl/formula.ts";
import { evaluate, formulas, parse, scatter } from "../testing/formulas.ts";
import { differentiate, isAffineInU } from "./differentiate.ts";
import { compileFormula, pointEvaluator } from "./evaluate.ts";
import { separate } from "./separate.ts";
import { simplify } from "./simplify.ts";
import { ZERO } from "./tree.ts";

const POINTS = scatter(12, [-2, 2], [-1, 2], [0, 2]);

/** Evaluates through the tables. `x` and `t` are NaN, so none may be left in the mixed part. */
function compileSeparated(tree) {
  const { mixed, space, time } = separate([tree]);
  const columns = Object.entries({ space, time }).flatMap(([table, all]) =>
    all.map((_, k) => `${table}:${k}`),
  );
  const run = pointEvaluator(mixed[0], ["u", "x", "t", ...columns]);
  const [inX, inT] = [space, time].map((columns) => columns.map(compileFormula));
  return (u, x, t) =>
    run(
      u,
      Number.NaN,
      Number.NaN,
      ...inX.map((column) => column(Number.NaN, x, Number.NaN)),
      ...inT.map((column) => column(Number.NaN, Number.NaN, t)),
    );
}

function shader(text, parameters) {
  const tree = parse(text, parameters);
  const [value, slope] = separate([tree, differentiate(tree)]).mixed;
  return emitWgsl(value, slope);
}

describe("derivatives", () => {
  test("agree with differences", () => {
    let compared = 0;
    const property = fc.property(formulas(3), (text) => {
      const [value, slope] = [parse(text), differentiate(parse(text))].map(compileFormula);
      for (const [u, x, t] of POINTS) {
        const [wide, narrow] = [1e-4, 1e-5].map((h) => (value(u + h, x, t) - value(u - h, x, t)) / (2 * h));
        if (!(Math.abs(wide - narrow) < 1e-5 && Math.abs(value(u, x, t)) < 1e3) || narrow === 0) continue;
        expect(Math.abs(slope(u, x, t) - narrow), `${text} at ${[u, x, t]}`).toBeLessThan(1e-5);
        compared++;
      }
    });
    fc.assert(property, { seed: 3, numRuns: 1500 });
    expect(compared).toBeGreaterThan(3000);
  });

  test("are 0 where there is none, and nothing where u is absent", () => {
    expect(compileFormula(differentiate(parse("sqrt(u) + 3u")))(0, 0, 0)).toBe(3);
    expect(compileFormula(differentiate(parse("max(u, 0)^0.3 + 3u")))(-1, 0, 0)).toBe(3);
    expect(differentiate(parse("sin(x*t)/x + (u > 1)"))).toEqual(ZERO);
  });

  test.each([
    ["sin(x*t) - 2u/(1 + x)", true],
    ["x < t ? u : -u^1", true],
    ["0*u^2", true],
    ["u > 0", false],
    ["u > 0 ? u : 0", false],
    ["abs(u)", false],
    ["x/u", false],
    ["u*u", false],
  ])("%s is affine: %s", (text, expected) => expect(isAffineInU(parse(text))).toBe(expected));
});

describe("separation", () => {
  test.each([
    ["sin(pi*x)*cos(t)*x*2", 1, 1],
    ["x + t + x^2 - t^2 + u", 1, 1],
    ["u/x/t/(1 + x)", 1, 1],
    ["sin(x)*u + sin(x)*u^2", 1, 0],
    ["pi^2*u", 0, 0],
  ])("%s needs %i + %i columns", (text, space, time) => {
    const found = separate([parse(text)]);
    expect([found.space.length, found.time.length]).toEqual([space, time]);
  });

  test("and simplification keep the value", () => {
    const property = fc.property(formulas(4), (text) => {
      const tree = parse(text);
      const plain = compileFormula(tree);
      for (const other of [compileFormula(simplify(tree)), compileSeparated(tree)]) {
        for (const at of POINTS) {
          const expected = plain(...at);
          const drift = Math.abs(plain(...at.map((coordinate) => coordinate * (1 + 1e-12))) - expected);
          if (!(drift < 1e-6)) continue;
          const allowed = drift + 1e-12 * (1 + Math.abs(expected));
          expect(Math.abs(other(...at) - expected), `${text} at ${at}`).toBeLessThanOrEqual(allowed);
        }
      }
    });
    fc.assert(property, { seed: 5, numRuns: 600 });
  });

  test("a moving edge that meets a node falls as in exact arithmetic", () => {
    const before = compileSeparated(parse("x < 0.3*t"));
    for (let i = 0; i <= 100; i++) {
      expect([-1, 0, 1].map((offset) => before(0, (i + offset) * 0.01, i * (1 / 30)))).toEqual([1, 0, 0]);
    }
  });
});

test("erf and erfc agree with 50-digit values", () => {
  const table = [
    [1e-20, 1.1283791670955125e-20, 1.0],
    [0.3, 0.3286267594591274, 0.6713732405408726],
    [1.0, 0.8427007929497149, 0.15729920705028513],
    [1.49, 0.9648978648432042, 0.03510213515679579],
    [1.5, 0.9661051464753108, 0.033894853524689274],
    [2.2, 0.9981371537020182, 0.0018628462979818898],
    [-3.0, -0.9999779095030014, 1.9999779095030015],
    [5.9, 0.9999999999999999, 7.190409783550478e-17],
    [12.3, 1.0, 9.029925149482068e-68],
    [26.0, 1.0, 5.663192408856143e-296],
  ];
  for (const [a, erf, erfc] of table) {
    expect(evaluate("erf(x)", [0, a, 0]) / erf).toBeCloseTo(1, 14);
    expect(evaluate("erfc(x)", [0, a, 0]) / erfc).toBeCloseTo(1, 13);
  }
});

describe("generated code", () => {
  test("does not depend on the numbers or names in a formula", () => {
    const { code } = shader("2.5*u*(1 - u/k)^k + exp(-7*x*t)", { k: 3 });
    expect(shader("4e9*u*(3 - u/size)^size + exp(-0.1*x*t)", { size: 0 }).code).toBe(code);
  });

  test("holds only the functions that are used, and no loop", () => {
    expect(shader("u*(1 - u) + sin(x)*exp(t)").code).not.toMatch(/wide/i);
    const { code } = shader("exp(u)");
    expect(code).toContain("fn wideExp(");
    expect(code).not.toMatch(/wideCircular|wideLog|\b(for|loop|while)\b/);
  });

  test.each([
    ["u*(1 - u)", 1e30, 1e60],
    ["1e-30*u^2", 1e30, 1e30],
    ["1e20*exp(-5000/u)", 512, 3.3e11],
    ["1e-9*sin(x*t)", 1, 1e-9],
  ])("knows the size of %s", (text, u, size) => {
    expect(shader(text).magnitude({ u, space: [1], time: [1] }) / size).toBeCloseTo(1, 1);
  });

  test.each([
    ["a sum", `${"u+".repeat(2047)}u`],
    ["a product", `${"u*x*t/".repeat(682)}u`],
    ["distinct factors", Array.from({ length: 400 }, (_, n) => `(u+${n}x)`).join("")],
    ["nested calls", `${"tanh(u*x*t*".repeat(64)}u${")".repeat(64)}`],
    ["nested chains of comparisons", `${"0<(t+".repeat(64)}x${")<1".repeat(64)}`],
    ["nested sums and products", `${"(".repeat(64)}u${"*u*x*t*u*x*t*u+x+t+u+x+t+u+x)".repeat(64)}`],
    ["a tower", `${"u^".repeat(256)}u`],
  ])("stays in proportion to %s", (_, text) => {
    expect(shader(text).code.length).toBeLessThan(1000 * text.length);
    expect(compileSeparated(differentiate(parse(text)))(0.5, 0.5, 0.5)).toBeTypeOf("number");
  });
});
