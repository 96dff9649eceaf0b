// @tier ci

import fc from "fast-check";
import { expect, test } from "vitest";
import { randomSpecs } from "../testing/random-specs.ts";
import { solve } from "./solve.ts";

const accelerations = fc.record({
  coarse: fc.constantFrom("fitted", "fitted", "euler", "lobatto2", "ocp"),
  coarseSteps: fc.constantFrom(1, 1, 3),
  relaxation: fc.constantFrom("F", "F", "FCF"),
});
const acceleratedSpecs = fc
  .tuple(randomSpecs, accelerations)
  .map(([spec, more]) => ({ ...spec, parareal: { ...spec.parareal, ...more } }));

test.each([
  ["the paper's method", randomSpecs],
  ["fitted, coarseSteps and FCF", acceleratedSpecs],
])("converged means a true error of at most 10 times the tolerance: %s", async (_, specs) => {
  const statuses = [];
  const property = fc.asyncProperty(specs, async (spec) => {
    const { status, iterations, scale } = await solve(spec, { backend: "cpu", reference: true });
    statuses.push(status);
    if (status === "converged")
      expect(iterations.at(-1).error).toBeLessThanOrEqual(10 * spec.parareal.tolerance * scale);
  });
  await fc.assert(property, { seed: 1, numRuns: 200, endOnFailure: true });
  expect(statuses.filter((status) => status === "converged").length).toBeGreaterThan(0.85 * statuses.length);
});
