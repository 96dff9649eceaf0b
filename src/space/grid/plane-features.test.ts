import { describe, expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { solve } from "../../run/solve.ts";
import { INSULATED_SIDES, planeMean, planeSpec } from "../../testing/planes.ts";
import { planeRuns } from "../../testing/reference.ts";
import { finish } from "../../work.ts";
import { gridWarnings } from "../discretise.ts";

const CPU = { backend: "cpu", threads: 1 };

const warningsOf = (problem, grid = {}) =>
  finish(gridWarnings(parseSpec(planeSpec(problem, { elements: [50, 40], steps: 100, ...grid }))));
const averaged = (problem, grid = {}) =>
  solve(planeSpec({ ...INSULATED_SIDES, ...problem }, { sampling: "average", ...grid }), CPU);

test.each(planeRuns)("$name gets no warning", ({ spec }) =>
  expect(finish(gridWarnings(parseSpec(spec)))).toEqual([]),
);

test.each([
  { initial: "(x - 0.5)^2 + (y - 0.47)^2 < 0.09" },
  { initial: "0.23 < x < 0.61 and 0.3 < y < 0.77", source: "x + y < 0.9" },
  { source: "exp(-((x - t)^2 + (y - 0.4)^2)/0.01)*sin(9*t)" },
  { top: { value: "(x > 0.5)*max(0, sin(20*t))" }, reaction: "-u*(y < 0.4)" },
])("%j is resolved", (problem) => expect(warningsOf(problem)).toEqual([]));

test.each([
  [{ source: "abs(x - 0.5) < 1e-4" }, /^problem.source .* x = 0.5 that the mesh magnifies.*grid.sampling/],
  [{ source: "x*(abs(y - 0.313) < 1e-6)" }, /y = 0.313 that the mesh misses.*grid.sampling/],
  [{ initial: "exp(-((x - 0.31)^2 + (y - 0.41)^2)/1e-7)" }, /^problem.initial .* x = 0.3.*grid.sampling/],
  [{ source: "(x - 0.31)^2 + (y - 0.41)^2 < 1e-9" }, /x = 0.31 .*wrong. No grid allowed.*Gaussian/],
  [{ source: "abs(x + y - 0.913) < 6e-3" }, /raise grid.elements/],
  [{ initial: "sin(1e4*x*y + 977*x)" }, /^problem.initial .* No grid allowed/],
  [{ source: "y*(abs(t - 0.705) < 1e-4)" }, /t = 0.705 that the step misses/],
  [{ top: { type: "neumann", value: "abs(x - 0.31) < 1e-3" } }, /^problem.top.value .* x = 0.31 /],
  [{ species: { a: {}, b: { reaction: "abs(y - 0.31) < 1e-3 ? -a*b : 0" } } }, /^problem.species.b.reaction/],
])("%j is not", (problem, message) => expect(warningsOf(problem).join()).toMatch(message));

test("a small spot that moves is sent to a grid that resolves it", () => {
  const problem = { source: "exp(-((x - 0.2 - 0.5*t)^2 + (y - 0.41)^2)/0.004^2)" };
  const [, elements, steps = 100] = /grid.elements to (\[.*\])(?: and grid.steps to (\d+))?/.exec(
    warningsOf(problem, { sampling: "average" }).join(),
  );
  expect(warningsOf(problem, { elements: JSON.parse(elements), steps })).toEqual([]);
});

describe("averaged sampling", () => {
  test.each([
    { source: "abs(x - 0.31) < 5e-4 and abs(y - 0.403) < 5e-4 ? 1e6 : 0" },
    { source: "exp(-((x - 0.31)^2 + (y - 0.5)^2)/1e-6)/(1e-6*pi)*(abs(t - 0.403) < 5e-4)*1e3" },
    { source: "(x < 1e-3)*(y > 0.999)*1e6" },
    { initial: "(abs(y - 0.777) < 5e-5)*2e4*x" },
    { left: { type: "neumann", value: "(abs(y - 0.31) < 5e-4)*1e3" } },
    { top: { type: "neumann", value: "(abs(x - 0.31) < 5e-4)*(0.2 < t < 0.201)*1e6*y" } },
    {
      periodic: true,
      ...Object.fromEntries(Object.keys(INSULATED_SIDES).map((side) => [side, undefined])),
      source: "(x > 0.999)*(y < 1e-3)*1e6",
    },
  ])("keeps the unit heat of %j", async (problem) => {
    const result = await averaged(problem);
    expect(result.warnings.join()).not.toContain("a feature");
    expect(planeMean(result, result.final)).toBeCloseTo(1, 5);
  });

  test("takes a thin sink", async () => {
    const { final } = await averaged({
      endTime: 9,
      reaction: "-(abs(y - 0.5) < 5e-4)*1e3*u",
      bottom: { value: 1 },
    });
    expect(final.at(-1)).toBeCloseTo(1 / 1.5, 4);
  });

  test("is of second order in h, with jumps between the nodes", async () => {
    const [a, b] = [1 / Math.PI, Math.LN2];
    const atEnd = (edge) => {
      let sum = edge;
      for (let k = Math.PI; k < 40; k += Math.PI)
        sum += ((2 * Math.sin(k * edge)) / k) * Math.exp(-0.1 * k * k);
      return sum;
    };
    for (const elements of [8, 16, 32]) {
      const problem = { initial: `x < ${a} and y < ${b}`, diffusion: 0.1 };
      const { final } = await averaged(problem, { elements, steps: 4 * elements });
      expect(Math.abs(final[0] - atEnd(a) * atEnd(b)) * elements ** 2).toBeLessThan(0.5);
    }
  });

  test("leaves resolved formulas as they are", async () => {
    const problem = { ...INSULATED_SIDES, initial: "sin(pi*x*y)", source: "x*y*cos(4*t)" };
    expect((await averaged(problem)).final).toEqual((await solve(planeSpec(problem), CPU)).final);
  });
});
