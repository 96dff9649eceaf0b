import { expect, test } from "vitest";
import { solve } from "../../../run/solve.ts";
import { deviceForTest } from "../../../testing/gpu.ts";
import { BOX, expectOrderInSpace, expectOrderInTime, squareSpec } from "../../../testing/gpu-planes.ts";
import { outputGap, solveInOneWindow } from "../../../testing/output-suite.ts";
import { expectToMatch, planeRuns } from "../../../testing/reference.ts";
import { gap } from "../../../testing/sweeps.ts";

const double = { backend: "gpu", precision: "double" };
const DRIVEN = {
  initial: BOX,
  diffusion: 0.05,
  source: "x*sin(9*t)",
  top: { type: "neumann", value: "y*t" },
};

test.each(planeRuns)("$name matches its reference", (run) =>
  expectToMatch(run, { backend: "gpu", precision: "double" }),
);

test("`adaptive` takes all three arithmetics, and its snapshots and probes are those of sequential stepping", async () => {
  const output = { times: [0.3, 0.77], probes: [[0.26, 0.9]] };
  const method = { start: "extrapolated", tolerance: 1e-11 };
  const spec = { ...squareSpec(DRIVEN, [9, 6], 160, 8, method), output };
  const [found, expected] = [await solve(spec, { backend: "gpu" }), await solveInOneWindow(spec)];
  expect(found).toMatchObject({ status: "converged", backend: "gpu", warnings: [] });
  expect(Math.min(...Object.values(found.sweeps))).toBeGreaterThan(0);
  expect(gap(found.final, expected.final)).toBeLessThan(1e-10);
  expect(outputGap(found, expected)).toBeLessThan(1e-10);
});

test.each(["I", "II"])("update %s takes the CPU's iterations, in every precision", async (update) => {
  const spec = squareSpec(DRIVEN, [9, 6], 60, 5, { update, order: 3, tolerance: 1e-4 });
  const expected = await solve(spec, { backend: "cpu", threads: 1 });
  for (const [precision, bound] of Object.entries({ single: 1e-5, adaptive: 1e-5, double: 1e-11 })) {
    const found = await solve(spec, { backend: "gpu", precision });
    expect(found).toMatchObject({
      status: "converged",
      backend: "gpu",
      precision,
      warnings: expected.warnings,
    });
    expect(found.iterations).toHaveLength(expected.iterations.length);
    expect(gap(found.final, expected.final), precision).toBeLessThan(bound);
  }
});

test("a problem that does not depend on y gives the line's result", async () => {
  const problem = {
    endTime: 1,
    diffusion: 0.05,
    initial: "x < 0.4",
    reaction: "u*(1 - u)",
    left: { value: "cos(t)" },
  };
  const spec = squareSpec({ ...problem, periodic: "y" }, [12, 3], 40, 40, { order: 3 });
  const line = await solve(
    { ...spec, problem, grid: { elements: 12, steps: 40, scheme: "fd" } },
    { backend: "cpu", threads: 1 },
  );
  const { final, y } = await solve(spec, double);
  expect(
    gap(
      final,
      y.flatMap(() => line.final),
    ),
  ).toBeLessThan(1e-11);
});

test("a lost device is replaced, and the result is the same", async () => {
  const spec = squareSpec(DRIVEN, [9, 6], 40, 5);
  const undisturbed = await solve(spec, double);
  const device = await deviceForTest();
  const result = await solve(spec, {
    ...double,
    device,
    onIteration: ({ k }) => k === 2 && device.destroy(),
  });
  expect(result.warnings.join()).toMatch(/device was lost.*new device/);
  expect(result.backend).toBe("gpu");
  expect(result.final).toEqual(undisturbed.final);
});

// orders.gpu.test.ts has every kind of side with every order.
test("an exact solution shows second order in h", () => expectOrderInSpace(["robin", "periodic"]));
test("an exact solution shows BDF5's order", () => expectOrderInTime(["dirichlet", "neumann"], 5));
