// @tier ci

import fc from "fast-check";
import { expect, test } from "vitest";
import { LIMITS } from "../../problem/limits.ts";
import { expectWithin, PROBLEMS, run } from "../../testing/estimates.ts";

test("the mesh's error is within a factor of 2, on any problem, scheme and mesh", async () => {
  const meshes = {
    even: () => undefined,
    graded: (_, [from, to]) => `${from} + ${to - from} (s + s^2)/2`,
    listed: (count, [from, to]) =>
      Array.from(
        { length: count + 1 },
        (_, i) => from + ((to - from) * (i + 0.2 * Math.sin(i * (count - i)))) / count,
      ),
  };
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(PROBLEMS)),
    fc.constantFrom("fem", "fd"),
    fc.constantFrom(...Object.keys(meshes)),
    fc.integer({ min: 7, max: 40 }),
    async (name, scheme, mesh, elements) => {
      const problem = PROBLEMS[name];
      const nodes = meshes[mesh](elements, problem.domain ?? [0, 1]);
      const { estimate, exactError } = await run(
        problem,
        { elements, nodes, scheme, steps: 90 },
        { order: 5 },
      );
      expect(estimate.step).toBeLessThan(exactError / 10);
      expectWithin(2, estimate.mesh, exactError);
    },
  );
  await fc.assert(property, { seed: 14, numRuns: 30 });
});

test.each([
  [[11, 8], false, "sin(pi x/2) sin(pi y)", 1.25],
  [9, "x", "cos(pi x + 1) sin(pi y)", 2],
  [[12, 7], true, "cos(pi x) sin(2pi y + 1)", 5],
])("and on a plane of %j elements, periodic: %s", async (elements, periodic, mode, rate) => {
  const domain = [
    [0, 2],
    [0, 1],
  ];
  const problem = { domain, periodic, endTime: 0.05, initial: mode, exact: `exp(-${rate} pi^2 t) ${mode}` };
  const { estimate, exactError } = await run(problem, { elements, steps: 30 }, { order: 4 });
  expectWithin(1.1, estimate.mesh, exactError);
  expect(estimate.needs[0].elements).toHaveLength(2);
});

test("at the limit of the mesh, coarser runs stand in", async () => {
  const problem = { endTime: 1e-8, initial: "sin(2000pi x)", exact: "exp(-(2000pi)^2 t) sin(2000pi x)" };
  const grid = { elements: LIMITS.elements - 1, steps: 8, scheme: "fd" };
  const { estimate, exactError } = await run(problem, grid, { order: 4, stepsPerWindow: 8 });
  expectWithin(1.1, estimate.mesh, exactError);
  expect(estimate.needs.at(-1).isAllowed).toBe(false);
});
