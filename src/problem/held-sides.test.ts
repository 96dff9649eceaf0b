import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";
import { parseSpec } from "./spec.ts";

const SQUARE = [
  [0, 1],
  [0, 1],
];
const specOf = (problem, grid = {}) => ({
  problem: { endTime: 1, diffusion: 0, ...problem },
  grid: { elements: 2, steps: 60, ...grid },
  parareal: { stepsPerWindow: 60, order: 5 },
});
const run = (spec) => solve(spec, { backend: "cpu", threads: 1 });
const near = (values) => values.map((value) => expect.closeTo(value, 7));

test.each([
  [{ initial: 1 }, {}, 1],
  [{ initial: 1 }, { scheme: "fd" }, 1],
  [{ initial: 1, diffusion: "D", parameters: { D: 0 }, geometry: "sphere" }, {}, 1],
  [{ initial: 0, source: "2t" }, { elements: 5 }, 1],
  [{ initial: 0, reaction: "1 - u" }, {}, 1 - 1 / Math.E],
  [{ initial: 1, diffusion: "0.25 < x < 0.75" }, { elements: 4 }, 1],
  [{ initial: 1, reaction: "-u", domain: SQUARE }, {}, 1 / Math.E],
])("with no diffusion and no ends, every node obeys the ODE: %j %j", async (problem, grid, exact) => {
  const { final, warnings, spec } = await run(specOf(problem, grid));
  expect(final).toEqual(near(final.map(() => exact)));
  expect(warnings).toEqual([]);
  expect((await run(JSON.parse(JSON.stringify(spec)))).final).toEqual(final);
});

test("in a system only the species that stay in place are freed, those that another drives too", async () => {
  const species = {
    product: { initial: 0, reaction: "fuel" },
    fuel: { initial: 1, reaction: "-fuel" },
    heat: { initial: 1, diffusion: 100 },
  };
  const result = await run(specOf({ species }));
  expect(result.species.product).toEqual(near(Array(3).fill(1 - 1 / Math.E)));
  expect([result.species.heat[0], result.species.heat[2]]).toEqual([0, 0]);
});

test.each([
  { initial: "sin(pi x)", reaction: "u(1 - u)" },
  { initial: "exp(-200(x - 0.5)^2)", source: "sin(pi x) cos(t)" },
  { initial: 1, advection: 1 },
  { initial: 1, diffusion: "u^2" },
  { species: { v: { initial: "sin(pi x)", diffusion: 1 }, w: { initial: 0, reaction: "v - w" } } },
])("u = 0 stays the default where it agrees with the equation, or is needed: %j", (problem) => {
  expect(JSON.stringify(parseSpec(specOf(problem)))).not.toContain("neumann");
});

test("a value that is given is held with a warning, and the inside does not overshoot", async () => {
  const { final, warnings } = await run(specOf({ initial: 1, left: { value: 0 }, right: { value: 3 } }));
  expect(final).toEqual(near([0, 1, 3]));
  expect(warnings).toEqual([expect.stringContaining("u has no diffusion at problem.left and problem.right")]);
  const agreeing = { initial: 1, reaction: "-u", left: { value: "exp(-t)" } };
  expect((await run(specOf(agreeing))).warnings).toEqual([]);
});

test("diffusion too weak to cross an element is warned of, and the remedy works", async () => {
  const problem = { initial: 1, diffusion: 1e-12 };
  expect((await run(specOf(problem))).warnings).toEqual([expect.stringMatching(/overshoot.*"fd"/)]);
  expect(await run(specOf(problem, { scheme: "fd" }))).toMatchObject({
    final: near([0, 1, 0]),
    warnings: [],
  });
});
