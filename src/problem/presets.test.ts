import { expect, test } from "vitest";
import manual from "../../docs/spec.md?raw";
import { solve } from "../run/solve.ts";
import { planePresets } from "../testing/preset-groups.ts";
import { presets } from "./presets.ts";

const results = {};

function run(name) {
  results[name] ??= solve(presets[name], { backend: "cpu", threads: 1 });
  return results[name];
}

function signChanges(values) {
  return values.filter((value, index) => index > 0 && value * values[index - 1] < 0).length;
}

/** The hard case, and those that are large enough to have tests or benchmarks of their own. */
const EXEMPT = ["advection", "long-run", "driven-rod", "radiating-rod", ...Object.keys(planePresets)];

test.each(Object.keys(presets).filter((name) => !EXEMPT.includes(name)))(
  "%s converges well before its windows run out, with no warning",
  async (name) => {
    const { status, iterations, windows, warnings } = await run(name);
    expect({ status, warnings }).toEqual({ status: "converged", warnings: [] });
    expect(iterations.length - 1).toBeLessThan(0.6 * windows);
  },
);

test("the Fisher front follows the exact wave", async () => {
  expect((await run("fisher-front")).exactError).toBeLessThan(1e-3);
});

test("Allen-Cahn's four interfaces coarsen to two", async () => {
  const { problem, parareal, grid } = presets["allen-cahn"];
  const early = await solve(
    { problem: { ...problem, endTime: 2 }, grid, parareal },
    { backend: "cpu", threads: 1 },
  );
  expect(signChanges(early.final)).toBeGreaterThanOrEqual(4);
  expect(signChanges((await run("allen-cahn")).final)).toBe(2);
});

test("the porous medium follows Barenblatt's solution, and its edge stays sharp", async () => {
  const { exactError, final } = await run("porous-medium");
  expect(exactError).toBeLessThan(1e-3);
  expect(Math.abs(final[0])).toBeLessThan(1e-12);
});

test("the nerve is at rest ahead of its pulse, and recovers behind it", async () => {
  const { v } = (await run("nerve-pulse")).species;
  expect(Math.max(...v)).toBeGreaterThan(0.8);
  expect(Math.max(v[0], Math.abs(v.at(-1)))).toBeLessThan(0.05);
});

test("the cells gather in clumps", async () => {
  const { n } = (await run("chemotaxis")).species;
  expect(Math.max(...n)).toBeGreaterThan(10 * Math.min(...n));
});

test("the wall's inside surface follows the year's weather as its resistances say, with no warning", async () => {
  const { status, warnings, probes, spec } = await run("weather-wall");
  expect({ status, warnings }).toEqual({ status: "converged", warnings: [] });
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const outdoor = mean(spec.problem.tables.outdoor.points.map(([, value]) => value));
  const resistance = 1 / 25 + 0.2 / 0.8 + 0.1 / 0.04 + 0.02 / 0.25 + 1 / 8;
  expect(probes.t).toHaveLength(8761);
  expect(mean(probes.points[0].species.u)).toBeCloseTo(20 - (20 - outdoor) / (8 * resistance), 2);
});

test("advection needs as many iterations as windows", async () => {
  const { iterations, windows } = await run("advection");
  expect(iterations.length - 1).toBe(windows);
});

test("the manual lists every preset", () => {
  for (const name of Object.keys(presets)) expect(manual).toContain(`\`${name}\``);
});
