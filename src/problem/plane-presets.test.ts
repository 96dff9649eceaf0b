// @tier ci

import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";
import { planePresets } from "../testing/preset-groups.ts";

const HARD_CASE = "gray-scott";

test.each(Object.keys(planePresets).filter((name) => name !== HARD_CASE))(
  "%s reaches 1e-9 in at most half as many iterations as windows, with no warning",
  async (name) => {
    const result = await solve(planePresets[name], { backend: "cpu", reference: true });
    const { status, warnings, iterations, windows, scale } = result;
    expect({ status, warnings }).toEqual({ status: "converged", warnings: [] });
    expect(iterations.at(-1).error).toBeLessThan(1e-9 * scale);
    expect(iterations.at(-1).k).toBeLessThanOrEqual(windows / 2);
  },
);

test("the hard case converges, but needs more than that", async () => {
  const { status, warnings, iterations, windows } = await solve(planePresets[HARD_CASE], { backend: "cpu" });
  expect({ status, warnings }).toEqual({ status: "converged", warnings: [] });
  expect(iterations.at(-1).k).toBeGreaterThan(windows / 2);
});
