import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";
import { describeEnd, describeEstimate, describeStart } from "./run-report.ts";

const run = (problem, options = {}) =>
  solve(
    { problem, grid: { elements: 2, steps: 20 }, parareal: { stepsPerWindow: 20 } },
    { backend: "cpu", threads: 1, ...options },
  );

test("a grid that only the units make accurate is not offered", async () => {
  const problem = { domain: [0, 1e-9], endTime: 1e-19, initial: "sin(1e9 pi x)" };
  const text = describeEstimate((await run(problem, { accuracy: 1e-4 })).estimate);
  expect(text).not.toMatch(/ 2 elements/);
  expect(text).toMatch(/for 1e-4 +too loose.*shares of the range.*for 0\.01% +\d\d elements/s);
});

test("an ODE in one window is promised nothing, and blamed for nothing", async () => {
  const result = await run({ endTime: 1, initial: 1, diffusion: 0, reaction: "-u" });
  expect(describeStart(result.spec, result, false)).toMatch(/Predicted +nothing/);
  expect(describeEnd(result)).not.toContain("gained nothing");
});
