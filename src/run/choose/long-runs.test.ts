// @tier ci

import { expect, test } from "vitest";
import { solve } from "../solve.ts";

test("a long, driven run goes to parareal, and meets its tolerance", async () => {
  const exact = "sin(pi x) sin(3000 t + 400 t^2)";
  const source = `sin(pi x) (3000 + 800 t) cos(3000 t + 400 t^2) + pi^2 ${exact}`;
  const problem = { endTime: 2, initial: 0, source, exact };
  const spec = { problem, grid: { elements: 512, tolerance: 1e-5 } };
  const { backend, chosen, exactError, warnings, spec: ran } = await solve(spec, { threads: 2 });
  expect([backend, warnings]).toEqual(["cpu", []]);
  expect(chosen.windows).toBeGreaterThan(8);
  expect(exactError).toBeLessThan(3 * 2e-5);
  // The chirp needs shorter steps at its end.
  const steps = ran.grid.schedule.map(
    ({ until, steps }, n) => (until - (ran.grid.schedule[n - 1]?.until ?? 0)) / steps,
  );
  expect(steps.at(-2)).toBeLessThan(0.9 * steps[4]);
});
