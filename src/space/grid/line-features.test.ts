// @tier ci

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { presets } from "../../problem/presets.ts";
import { parseSpec } from "../../problem/spec.ts";
import { solve } from "../../run/solve.ts";
import { expectToHold, samplingCases, thinFeatures } from "../../testing/hard-cases.ts";
import { lineRuns, referenceRuns } from "../../testing/reference.ts";
import { finish } from "../../work.ts";
import { gridWarnings } from "../discretise.ts";

const CPU = { backend: "cpu", threads: 1 };
const INSULATED = { left: { type: "neumann" }, right: { type: "neumann" } };

function specOf(problem, grid = {}, parareal = {}) {
  return {
    problem: { endTime: 1, initial: 0, ...problem },
    grid: { elements: 50, steps: 100, ...grid },
    parareal: { stepsPerWindow: 20, ...parareal },
  };
}

const warningsOf = (spec) =>
  finish(gridWarnings(parseSpec(spec))).filter((text) => text.includes("a feature"));
const averaged = (problem, grid, parareal) =>
  solve(specOf(problem, { sampling: "average", ...grid }, parareal), CPU);
const meanOf = (values) =>
  (values.reduce((a, b) => a + b) - (values[0] + values.at(-1)) / 2) / (values.length - 1);

test.each(samplingCases)("the hard case $name holds", (hard) => expectToHold(hard, CPU));

test("thin features of any position and width hold, on any mesh", () =>
  fc.assert(
    fc.asyncProperty(thinFeatures, (hard) => expectToHold(hard, CPU)),
    { seed: 14, numRuns: 50 },
  ));

test("no preset and no reference run gets the warning", () => {
  const runs = [...referenceRuns, ...lineRuns].map(({ name, spec }) => [name, spec]);
  expect(
    [...Object.entries(presets), ...runs]
      .filter(([, spec]) => warningsOf(spec).length > 0)
      .map(([name]) => name),
  ).toEqual([]);
});

test.each([
  { source: "exp(-((x - 0.313)/0.03)^2)*sin(90*t)", diffusion: "x*(1 - x)" },
  { source: "(0.2 < x < 0.6)*(t < 0.5)", initial: "x <= 0.3", diffusion: "x < 0.4 ? 1 : 1e-3" },
  { initial: "abs(x - 0.377) + sqrt(x)", left: { value: "max(0, sin(20*t))" } },
  { source: "x < 0.7*t", initial: "1/(1 + exp(2000*(x - 0.5)))" },
  { left: { value: "t - floor(2t)/2 < 0.25" } },
])("%j is resolved", (problem) => expect(warningsOf(specOf(problem))).toEqual([]));

test.each([
  [{ source: "abs(x - 0.5) < 1e-4" }, /^problem.source .* x = 0.5 that the mesh magnifies.*grid.sampling/],
  [{ source: "1 + 1e9*(abs(x - 0.313) < 1e-9)" }, /x = 0.313 that the mesh misses/],
  [{ source: "0.5 < x < 0.52" }, /mesh misses/],
  [{ source: "sin(100*pi*x)^2" }, /mesh misses|mesh magnifies/],
  [{ source: "1/(1 + 1e8*(x - 0.21)^2)" }, /x = 0.2(1|099).* misses/],
  [{ initial: "288 + sech(1e5*(x - 0.413))" }, /^problem.initial .* x = 0.41/],
  [{ capacity: "1 + 1e3*(abs(x - 0.3) < 1e-3)" }, /^problem.capacity/],
  [{ diffusion: "abs(x - 0.3) < 1e-3 ? 1e-3 : 1 + u^2" }, /^problem.diffusion .* x = 0.3 /],
  [{ species: { a: {}, b: { reaction: "abs(x - 0.31) < 1e-3 ? -a*b : 0" } } }, /^problem.species.b.reaction/],
  [{ right: { value: "sin(50*pi*t + 0.7)^400" } }, /^problem.right.value .* t = .* step m/],
  [{ source: "sin(1e9*t)" }, /step misses/],
  [
    {
      source: "q(t)",
      tables: {
        q: {
          points: [
            [0, 0],
            [0.503, 0],
            [0.504, 9],
            [0.505, 0],
            [1, 0],
          ],
        },
      },
    },
    /t = 0.50.* misses/,
  ],
])("%j is not", (problem, message) => expect(warningsOf(specOf(problem)).join()).toMatch(message));

test("a table that the steps follow is resolved, unless its formula sharpens it", () => {
  const points = [0, 0.403, 0.503, 0.603, 1].map((time, k) => [time, k === 2 ? 1 : 0]);
  const warningsFor = (source) => warningsOf(specOf({ source, tables: { q: { points } } }));
  expect(warningsFor("3 - 2*q(t)")).toEqual([]);
  for (const source of [
    "q(t) > 0.98",
    "q(t)^200",
    "q(40*t - floor(40*t))",
    "q(t) + 1e4*(abs(t - 0.705) < 1e-4)",
  ])
    expect(warningsFor(source), source).toHaveLength(1);
});

test("a thin feature that moves is sent to a grid that resolves it", () => {
  const problem = { source: "exp(-((x - 0.2 - 0.5*t)/0.001)^2)" };
  const [, elements, steps] = /raise grid.elements to (\d+) and grid.steps to (\d+)/.exec(
    warningsOf(specOf(problem, { sampling: "average" })),
  );
  expect(warningsOf(specOf(problem, { elements, steps }))).toEqual([]);
});

describe("averaged sampling", () => {
  test.each([
    "abs(x - 0.31) < 5e-4 and abs(t - 0.403) < 5e-4 ? 1e6 : 0",
    "exp(-((x - 0.31)/1e-3)^2 - (t - 0.403)^2/1e-6)/(1e-6*pi)",
    "(x < 1e-3 or t < 0)*1e3",
    "2*x*(t - floor(250t)/250 < 1e-4)*(0.2 < t < 0.6)*100",
  ])("keeps the unit heat of %s", async (source) => {
    for (const scheme of ["fem", "fd"]) {
      const { final, warnings } = await averaged({ ...INSULATED, source }, { scheme });
      expect(warnings.join()).not.toContain("a feature");
      expect(meanOf(final)).toBeCloseTo(1, 5);
    }
  });

  test("keeps a pulse whole where BDF starts, with any order, start and update", async () => {
    const method = fc.record({
      order: fc.integer({ min: 1, max: 6 }),
      start: fc.constantFrom("runge-kutta", "constant", "extrapolated"),
      update: fc.constantFrom("II", "mixed"),
    });
    const times = fc.constantFrom(0, 0.003, 0.01, 0.0149, 0.03, 0.19, 0.2, 0.211);
    const property = fc.asyncProperty(method, times, async (parareal, at) => {
      const problem = { ...INSULATED, endTime: 2, source: `(${at} <= t < ${at} + 2e-4)/2e-4` };
      const { final } = await averaged(problem, { elements: 4, steps: 200 }, parareal);
      expect(final[0]).toBeCloseTo(1, 6);
    });
    await fc.assert(property, { seed: 3, numRuns: 60 });
  });

  test("takes a thin sink, a thin store and a point source at a sphere's centre", async () => {
    const thin = "(abs(x - 0.503) < 5e-4)*1e3";
    const sink = await averaged({
      endTime: 9,
      reaction: `-${thin}*u`,
      left: { value: 1 },
      right: { type: "neumann" },
    });
    expect(sink.final.at(-1)).toBeCloseTo(1 / 1.503, 2);
    const store = await averaged({ ...INSULATED, endTime: 9, capacity: `1 + ${thin}`, source: "t < 1" });
    expect(store.final[0]).toBeCloseTo(1 / 2, 5);
    const ball = await averaged({ geometry: "sphere", endTime: 3, source: "3e9*(x < 1e-3)" });
    expect(ball.final[25]).toBeCloseTo(1, 2);
  });

  test("adds the resistances of layers that depend on u", async () => {
    const diffusion = "abs(x - 0.503) < 5e-4 ? 1e-3*(1 + u) : 1 + u";
    const { final } = await averaged({ endTime: 20, diffusion, left: { value: 1 } }, { steps: 400 });
    // u + u^2/2 falls evenly with the resistance.
    expect(final[40] + final[40] ** 2 / 2).toBeCloseTo((1.5 * 0.2) / 1.999, 4);
  });

  test("is of second order in h and in tau, with jumps between the nodes", async () => {
    const [a, b] = [1 / Math.PI, Math.LN2];
    const errors = [];
    for (const times of [1, 2, 4, 8, 16]) {
      const problem = { ...INSULATED, source: `(x < ${a})*(t < ${b})`, diffusion: 0.2 };
      const { final } = await averaged(problem, { elements: 10 * times, steps: 40 * times });
      let exact = a * b;
      for (let k = Math.PI; k < 40; k += Math.PI) {
        const rate = 0.2 * k * k;
        exact += ((2 * Math.sin(k * a)) / (k * rate)) * (Math.exp(-rate * (1 - b)) - Math.exp(-rate));
      }
      errors.push(Math.abs(final[0] - exact) * times ** 2);
    }
    expect(Math.max(...errors)).toBeLessThan(1e-3);
  });

  test("leaves resolved formulas as they are", async () => {
    const problem = { initial: "sin(pi*x)", diffusion: "1 + x", source: "x*cos(4*t)" };
    expect((await averaged(problem)).final).toEqual((await solve(specOf(problem), CPU)).final);
  });
});
