import { expect } from "vitest";
import { solve } from "../run/solve.ts";
import { trueError } from "./manufactured.ts";
import accuracy from "./reference/problems/accuracy.json";

/** Problems as people bring them, with no grid, beside values from exact solutions or independent programs. */
export const problems = accuracy;

export async function expectToHold({ spec, checks }, options) {
  const result = await solve(spec, options);
  expect(result).toMatchObject({ status: "converged", warnings: [] });
  for (const { of, probe, t = spec.problem.endTime, right, within } of checks) {
    const row = result.probes.t.findIndex((time) => Math.abs(time - t) <= 1e-12 * t);
    expect(Math.abs(result.probes.points[probe].species[of][row] - right)).toBeLessThan(within);
  }
  return result;
}

/** The error is within 3 tolerances or warned of, warnings are rare, and the grids are not wastefully fine. */
export async function expectWithinTolerance(cases, options = { backend: "cpu" }) {
  const errors = [];
  for (const one of cases) {
    const result = await solve(one.spec, options);
    expect(result.status).toBe("converged");
    if (result.warnings.length > 0) continue;
    errors.push(trueError(one, result) / one.spec.grid.tolerance);
    expect(errors.at(-1), JSON.stringify(one.spec)).toBeLessThan(3);
  }
  expect(cases.length - errors.length).toBeLessThan(cases.length / 20);
  expect(errors.sort((a, b) => a - b)[errors.length >> 1]).toBeGreaterThan(1 / 30);
}
