import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";

test("a step on which whole Newton corrections swing for ever is solved by shorter ones", async () => {
  // Backward Euler asks for u + 1000 atan(u) = 30, from 30.
  const problem = { endTime: 1, initial: 30, periodic: true, reaction: "-1000 atan(u)" };
  const spec = {
    problem,
    grid: { elements: 4, steps: 1 },
    parareal: { stepsPerWindow: 1, order: 1, guess: "initial" },
  };
  const [u] = (await solve(spec, { backend: "cpu" })).final;
  expect(u + 1000 * Math.atan(u)).toBeCloseTo(30, 10);
});
