import { expect, test } from "vitest";
import { parseSpec } from "../problem/spec.ts";
import { forecast } from "./advice.ts";
import { planRun } from "./plan.ts";
import { solve } from "./solve.ts";

const run = (spec) => solve(spec, { backend: "cpu", threads: 1 });

test("gaining nothing is no claim about the result, and is not said of one window", async () => {
  const specOf = (stepsPerWindow) => ({
    problem: { endTime: 1, periodic: true, initial: 1, reaction: "-u" },
    grid: { elements: 4, steps: 2 },
    parareal: { stepsPerWindow, order: 1 },
  });
  const { final, warnings } = await run(specOf(1));
  // Two steps of backward Euler end 21% above 1/e.
  expect(final[0]).toBeCloseTo(4 / 9, 12);
  expect(warnings).toEqual([expect.stringContaining("gained nothing")]);
  expect(warnings[0]).not.toMatch(/right|correct/);
  expect((await run(specOf(2))).warnings).toEqual([]);
});

const oscillator = (diffusion, elements) => ({
  problem: {
    endTime: 20,
    periodic: true,
    diffusion,
    species: {
      a: { initial: "1 + 0.1cos(2pi x)", reaction: "1 + a^2 b - 4a" },
      b: { initial: 1, reaction: "3a - a^2 b" },
    },
  },
  grid: { elements, steps: 400 },
  parareal: { stepsPerWindow: 10 },
});

test("no count is promised where the reaction alone sets the pace", async () => {
  const { prediction, iterations } = await run(oscillator(0, 4));
  expect(iterations.length).toBeGreaterThan(10);
  expect(prediction).toMatchObject({ iterations: null, weakDiffusion: true });
});

test.each([
  [1e-12, 4, null],
  [1e-5, 300, null],
  [0.02, 50, expect.any(Number)],
])("a diffusion of %d on %i elements", (diffusion, elements, iterations) => {
  expect(forecast(planRun(parseSpec(oscillator(diffusion, elements)))).prediction.iterations).toEqual(
    iterations,
  );
});
