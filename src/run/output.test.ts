import { describe, expect, test } from "vitest";
import { parseSpec } from "../problem/spec.ts";
import { gap, specOf } from "../testing/accuracy.ts";
import { outputSuite } from "../testing/output-suite.ts";
import { solve } from "./solve.ts";

describe("on the CPU", () => outputSuite({ backend: "cpu" }));

// u = (1 + x) cos(3t) lies in the finite element space, so only time errs.
const LINEAR_IN_SPACE = {
  initial: "1 + x",
  source: "-3*(1 + x)*sin(3*t)",
  left: { value: "cos(3*t)" },
  right: { value: "2*cos(3*t)" },
  diffusion: 0.05,
};

test.each([1, 2, 3, 4, 5, 6])("a snapshot between steps keeps BDF%i's order", async (order) => {
  const error = async (steps) => {
    const times = [0.4 / steps, 0.5 + 0.4 / steps];
    const spec = { ...specOf(LINEAR_IN_SPACE, 4, steps, steps / 2, { order }), output: { times } };
    const { x, snapshots } = await solve(spec, { backend: "cpu" });
    const exact = (t) => x.map((position) => (1 + position) * Math.cos(3 * t));
    return Math.max(...snapshots.map(({ t, species }) => gap(species.u, exact(t))));
  };
  expect(Math.log2((await error(48)) / (await error(96)))).toBeGreaterThan(order - 0.3);
});

test("with fitted, a linear run that records still takes two sweeps", async () => {
  const problem = { initial: 0, diffusion: 0.01, left: { type: "neumann", value: "sin(300*t)" } };
  const spec = {
    ...specOf(problem, 100, 8192, 256, { order: 4, coarse: "fitted" }),
    output: { probes: [0.01] },
  };
  expect((await solve(spec, { backend: "cpu" })).iterations).toHaveLength(3);
});

test("a run without a sweep has no output", async () => {
  const spec = { ...specOf(LINEAR_IN_SPACE, 4, 20, 10, { maxIterations: 0 }), output: { times: "1/2" } };
  const result = await solve(spec, { backend: "cpu" });
  expect(result.spec.output).toEqual({ times: [0.5] });
  expect(result.snapshots).toBeUndefined();
});

test.each([
  [{ times: [0.5, 1.5] }, /output\.times: 1\.5 lies outside the run/],
  [{ probes: [-0.1] }, /output\.probes: -0\.1 lies outside the domain/],
  [{ probes: [0.5] }, /output\.probes: .* limit is 16,777,216 .*output\.every/],
  [{ probes: [{}] }, /output\.probes: expected a place/],
  [{ every: 0 }, /output\.every: expected a whole number/],
])("the output %j is refused", (output, message) => {
  expect(() => parseSpec({ ...specOf(LINEAR_IN_SPACE, 4, 2 ** 24, 2 ** 20), output })).toThrow(message);
});
