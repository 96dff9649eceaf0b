import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { allowedTargets, emit, instantiate, lowerFormulas, ModuleBuilder } from "../../codegen/index.ts";
import { differentiate } from "../../formula/differentiate.ts";
import { compileFormula } from "../../formula/evaluate.ts";
import { parseFormula } from "../../formula/parse.ts";
import { solve } from "../../run/solve.ts";
import { parseSpec } from "../spec.ts";
import { tablesOf } from "./points.ts";

const points = [
  [0, 1],
  [1, 3],
  [4, 0],
];

function formula(text, table) {
  const tables = tablesOf({ tables: { k: table } });
  return parseFormula(text, { field: "f", variables: ["u"], parameters: {}, tables });
}

function specWith(problem, grid = {}) {
  return {
    problem: { endTime: 1, initial: "0", ...problem },
    grid: { elements: 16, steps: 120, ...grid },
    parareal: { stepsPerWindow: 20 },
  };
}

test.each([
  [{}, [-1, 0, 0.5, 1, 2, 4, 4 + 1e-12, 4.1], [NaN, 1, 2, 3, 2, 0, 0, NaN]],
  [{ outside: "hold" }, [-Infinity, -1, 9, NaN], [1, 1, 0, NaN]],
  [{ outside: "repeat" }, [-2, 4, 4.5, 402], [2, 1, 2, 2]],
  [{ interpolation: "step" }, [0, 0.99, 1 - 1e-16, 3.9, 4, 5], [1, 1, 3, 3, 0, NaN]],
  [{ interpolation: "step", outside: "repeat" }, [3.9, 4, 8 - 1e-15, -0.5], [3, 1, 1, 3]],
])("a table with %j has its values", (options, at, expected) => {
  const k = compileFormula(formula("k(u)", { points, ...options }));
  expect(at.map((u) => k(u, 0, 0))).toEqual(expected);
});

test("the derivative follows the chain rule, and is 0 where the table holds", () => {
  const slope = compileFormula(differentiate(formula("k(2u)", { points, outside: "hold" })));
  expect([-1, 0.25, 1, 3].map((u) => slope(u, 0, 0))).toEqual([0, 4, -2, 0]);
});

test.each(allowedTargets())("code for %s gives the interpreter's bits", (target) => {
  const real = fc.integer({ min: -400, max: 400 }).map((n) => n / 7);
  const table = fc.record({
    points: fc
      .uniqueArray(fc.tuple(real, real), { minLength: 2, maxLength: 40, selector: ([at]) => at })
      .map((pairs) => pairs.sort(([a], [b]) => a - b)),
    interpolation: fc.constantFrom("linear", "step"),
    outside: fc.constantFrom("error", "hold", "repeat"),
  });
  const property = fc.property(table, fc.array(real, { minLength: 20 }), (own, others) => {
    const value = formula("k(u)", own);
    const trees = [value, differentiate(value)];
    const module = new ModuleBuilder(2);
    const [input, output] = [module.laneArray("input", 1), module.laneArray("output", 2)];
    module.procedure("run", [], null, (code) => {
      for (const [k, result] of lowerFormulas(code, trees, () => input.get(0)).entries())
        output.set(k, result);
    });
    const { arrays, procedures } = instantiate(emit(module.tree, target));
    for (const [name, numbers] of Object.entries(module.tree.contents)) arrays[name].set(numbers);
    const interpreted = trees.map(compileFormula);
    for (const u of [...others, ...own.points.map(([at]) => at), NaN, Infinity]) {
      arrays.input.set([u, -u]);
      procedures.run();
      const expected = interpreted.flatMap((evaluate) => [evaluate(u, 0, 0) + 0, evaluate(-u, 0, 0) + 0]);
      expect(Array.from(arrays.output, (result) => result + 0)).toEqual(expected);
    }
  });
  fc.assert(property, { seed: 14, numRuns: 60 });
});

describe("a run", () => {
  const tables = {
    k: {
      points: [
        [-9, 10],
        [0.2, 0.8],
        [9, 18.4],
      ],
    },
  };
  const k = (a) => `(${a} < 0.2 ? 1 - (${a}) : 0.4 + 2(${a}))`;

  test.each([
    ["x and t", (f) => ({ initial: f("x"), diffusion: f("x"), right: { type: "neumann", value: f("t") } })],
    ["x - t", (f) => ({ source: f("x - t") })],
    ["u", (f) => ({ initial: "sin(pi x)", reaction: `-3u ${f("u")}` })],
  ])("with a table of %s agrees with its pieces written out", async (_, fields) => {
    const tabled = await solve(specWith({ ...fields((a) => `k(${a})`), tables }), { backend: "cpu" });
    const written = await solve(specWith(fields(k)), { backend: "cpu" });
    expect(tabled.kernel).toBe(written.kernel);
    for (const [i, u] of written.final.entries()) expect(tabled.final[i]).toBeCloseTo(u, 10);
    expect(parseSpec(JSON.parse(JSON.stringify(tabled.spec)))).toEqual(tabled.spec);
  });

  test("with a long series gives the same bits on workers", async () => {
    const long = Array.from({ length: 2 ** 16 + 1 }, (_, i) => [i / 2 ** 16, Math.sin(i / 999)]);
    const spec = specWith({ left: { value: "f(t)" }, tables: { f: long } }, { elements: 400, steps: 40_000 });
    spec.parareal = { stepsPerWindow: 5000, maxIterations: 3 };
    const [alone, shared] = await Promise.all(
      [1, 2].map((threads) => solve(spec, { backend: "cpu", threads })),
    );
    expect(shared.final).toEqual(alone.final);
    expect(alone.final[0]).toBe(long.at(-1)[1]);
  });

  test.each([1, 2, 4])(
    "of order %i names the table that a species leaves, and the remedy works",
    async (order) => {
      const spec = specWith({
        diffusion: "0.01",
        reaction: "2k(u)",
        tables: {
          k: {
            points: [
              [-1, -1],
              [1, 3],
            ],
          },
        },
      });
      spec.parareal.order = order;
      await expect(solve(spec, { backend: "cpu" })).rejects.toThrow(
        /The table k runs from -1 to 1, but its argument reaches 1\.0\d+ at t = 0\.2\d+, .*problem.tables.k.outside to "hold"/,
      );
      spec.problem.tables.k.outside = "hold";
      expect((await solve(spec, { backend: "cpu" })).status).toBe("converged");
    },
  );

  test.each(["I", "II", "mixed", "lagged"])(
    "under update %s needs no time outside the run's",
    async (update) => {
      for (const coarse of ["euler", "lobatto2", "ocp"]) {
        const spec = specWith({ source: "k(4t)", left: { value: "k(4t) - 1" }, tables: { k: points } });
        spec.parareal = { stepsPerWindow: 10, order: 3, update, coarse, maxIterations: 2 };
        const { final, warnings } = await solve(spec, { backend: "cpu" });
        expect(final.every(Number.isFinite)).toBe(true);
        expect(warnings.join()).not.toMatch(/fail/);
      }
    },
  );
});

test.each([
  [
    { left: { value: "k(5t)" } },
    "problem.left.value: the table k runs from 0 to 4, but its argument reaches 5 at t = 1. Extend",
  ],
  [{ source: "k(x - t)" }, "reaches -1 at x = 0, t = 1"],
  [{ source: "k(7)" }, "reaches 7. Extend"],
  [{ source: "k" }, "no argument follows the table k at position 1. Write it as in k(t)"],
  [{ source: "k(x, t)" }, "the table k has 2 arguments"],
  [{ parameters: { k: 1 } }, "problem.tables.k: k is also a parameter"],
  [{ tables: { u: points } }, "u is a variable"],
  [{ tables: { k: { file: "k.csv" } } }, "problem.tables.k.file: only the command reads files"],
  [{ tables: { k: {} } }, 'Add "points" or "file"'],
  [{ tables: { k: { points, columns: [1, 2] } } }, 'says how to read a "file"'],
  [{ tables: { k: { points, outside: "hodl" } } }, 'Did you mean "hold"?'],
  [{ tables: { k: [[0, 1]] } }, "at least two points"],
  [{ tables: { k: [...points, [4, 1]] } }, "points 3 and 4 repeat the argument 4"],
  [{ tables: { k: [...points, [2, 1]] } }, "point 4 is out of order"],
  [{ tables: { k: [...points, [5, null]] } }, "point 4 holds null"],
  [{ tables: { k: [...points, [5]] } }, "point 4 is not a pair"],
  [{ tables: { k: new Array(2 ** 20 + 1) } }, "limit of 1,048,576"],
])("fault %# is refused before the run", (fields, message) => {
  expect(() => parseSpec(specWith({ tables: { k: points }, ...fields }))).toThrow(message);
});

test("a branch that is not taken needs no cover, and a falling list is turned round", () => {
  const { problem } = parseSpec(
    specWith({ source: "t < 0.5 ? k(8t) : 0", tables: { k: [...points].reverse() } }),
  );
  expect(problem.tables).toEqual({ k: { points } });
});

describe("a run that its table does not cover", () => {
  const tableFrom = (first, step, outside?) => ({
    tables: { k: { points: Array.from({ length: 30 }, (_, at) => [first + at * step, at]), outside } },
  });
  const messageOf = (fields) =>
    solve(specWith(fields), { backend: "cpu", threads: 1 }).then(
      ({ warnings }) => warnings.filter((warning) => warning.includes("table k")).join(),
      ({ message }) => message,
    );

  test.each([
    [
      1_705_010_400,
      3600,
      /runs from 1705010400 to 1705114800, .* from 0 to 1, wholly outside .*"dates": "unix"/,
    ],
    [1990, 1, /wholly outside .* shift the argument by 1990/],
    [0, 1 / 3600, /reaches 1 at t = 1\. .* in the units of its argument/],
  ])("is not told to hold one that starts at %d, with steps of %d", async (first, step, cause) => {
    const message = await messageOf({ source: "k(t)", ...tableFrom(first, step) });
    expect(message).toMatch(cause);
    expect(message).not.toMatch(/hold/);
  });

  test("is told to hold one that ends an interval early", async () => {
    expect(await messageOf({ source: "k(t)", ...tableFrom(0, 1 / 30) })).toMatch(/outside to "hold"/);
  });

  test("gets a warning where hold leaves only a constant", async () => {
    expect(await messageOf({ source: "k(t)", ...tableFrom(1990, 1, "hold") })).toMatch(
      /only one end's value/,
    );
    expect(await messageOf({ source: "k(t)", ...tableFrom(0.5, 1, "hold") })).toBe("");
  });
});
