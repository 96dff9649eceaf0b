import fc from "fast-check";
import { expect, test } from "vitest";
import { maxNorm } from "../numerics/vectors.ts";
import { solve } from "../run/solve.ts";
import { randomPlaneSpecs } from "./planes.ts";
import { gap, prepareSweeps } from "./sweeps.ts";

/** What holds on the CPU for any plane. */
export function planeProperties({ seed, draws, mostSpecies, mostElements }) {
  const specs = randomPlaneSpecs(mostSpecies, mostElements);
  const check = (holds) =>
    fc.assert(fc.asyncProperty(specs, holds), { seed, numRuns: draws, endOnFailure: true });

  test("the kernel agrees with plain stepping on random planes", () => check(expectKernelToAgree));
  test("the tolerance holds for each species on random planes", () => check(expectToleranceToHold));
}

/** Over the first two windows, which the kernel must finish itself. */
export async function expectKernelToAgree({ problem, grid, parareal }) {
  const steps = 2 * parareal.stepsPerWindow;
  const endTime = (problem.endTime * steps) / grid.steps;
  const run = prepareSweeps({ problem: { ...problem, endTime }, grid: { ...grid, steps }, parareal });
  const [actual, expected] = [await run.sweep(), await run.stepPlainly()];
  expect([actual.failed, expected.failed]).toEqual([[], []]);
  const { species, size } = run.plan.space;
  for (const [own, name] of species.entries()) {
    const [found, right, initial] = [actual.levels, expected.levels, run.plan.history].map((levels) =>
      levels.filter((_, i) => Math.floor(((i % size) * species.length) / size) === own),
    );
    expect(gap(found, right), name).toBeLessThanOrEqual(1e-12 * Math.max(maxNorm(right), maxNorm(initial)));
  }
}

export async function expectToleranceToHold(spec) {
  const options = { backend: "cpu", threads: 1 };
  const withOutput = { ...spec, output: { times: [0, spec.problem.endTime / 3] } };
  const toTheEnd = { ...spec.parareal, tolerance: 0, maxIterations: 12 };
  const { status, species, snapshots } = await solve(withOutput, options);
  expect(status).toBe("converged");
  // With as many iterations as windows, parareal is sequential stepping.
  const exact = await solve({ ...withOutput, parareal: toTheEnd }, options);
  for (const name of Object.keys(species)) {
    const [found, right] = [{ species, snapshots }, exact].map((result) =>
      [result, ...result.snapshots].flatMap((state) => state.species[name]),
    );
    expect(gap(found, right), name).toBeLessThanOrEqual(10 * spec.parareal.tolerance * maxNorm(right));
  }
}
