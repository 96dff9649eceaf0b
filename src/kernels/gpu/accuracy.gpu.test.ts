import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { EVERYTHING, specOf } from "../../testing/accuracy.ts";
import { availableKernels } from "../../testing/gpu.ts";
import { expectSweepsToAgree, longScalarRuns, sweepBoth } from "../../testing/gpu-sweeps.ts";
import { WindowSlices } from "./window-slices.ts";

// Sweeps of the kernels themselves. In a whole run, the plain sweeper would take over a window that they fail.

const INSULATED = { type: "neumann", value: 0 };
const BDF4 = { order: 4 };

/** The driven rod at the end of its chirp, with the preset's step and mesh width. */
function lateRod(steps, more = {}) {
  const flux = "sin(24000*(t + 1.99) + 3200*(t + 1.99)^2) + sin(14216*(t + 1.99))";
  const problem = {
    domain: [0, 1 / 16],
    endTime: (2 * steps) / 2 ** 20,
    initial: "0",
    diffusion: 0.01,
    left: { type: "neumann", value: flux },
    right: INSULATED,
    ...more,
  };
  return specOf(problem, 64, steps, steps / 2, BDF4, "fd");
}

/** A function that gives the budget spent so far by the slowest window of each slice. */
function watchBudget() {
  const read = vi.spyOn(WindowSlices.prototype, "read");
  onTestFinished(() => read.mockRestore());
  return () => read.mock.results.reduce((sum, { value }) => sum + value.units, 0);
}

describe.each(await availableKernels())("the %s kernel", (kernel) => {
  test.each([
    ["linear", {}],
    ["radiating", { reaction: "1 - u^4" }],
  ])("takes one two-float pass a step on the %s rod, and loses nothing by it", async (_, more) => {
    const spent = watchBudget();
    await expectSweepsToAgree(lateRod(2000, more), kernel, "double", 1e-12);
    const passes = spent() / (kernel === "thomas" ? 65 : 1);
    expect(passes / 1000).toBeGreaterThan(0.99);
    expect(passes / 1000).toBeLessThan(1.1);
  });

  test("keeps 1e-11 through jumps in the flux, which no prediction foresees", async () => {
    const left = { type: "neumann", value: "sign(sin(9000*t)) + abs(sin(70000*t))" };
    await expectSweepsToAgree(lateRod(2000, { left, initial: "sign(sin(900*x))" }), kernel);
  });

  test("takes a capacity, a sphere and a graded mesh, under every other term", async () => {
    const problem = {
      ...EVERYTHING,
      domain: [0.2, 1],
      geometry: "sphere",
      capacity: "x < 0.6 ? 3 : 0.05 + x",
    };
    const spec = specOf(problem, 40, 300, 70, { order: 3 });
    await expectSweepsToAgree({ ...spec, grid: { ...spec.grid, nodes: "0.2 + 0.8*s^2" } }, kernel);
  });
});

// One pass is right only if the matrix is, in every row. Each case compiles a shader, so the scans get the same in CI.
test("Thomas's kernel agrees with the plain sweeper on long smooth runs of random equations", async () => {
  const agrees = (spec) => expectSweepsToAgree(spec, "thomas");
  await fc.assert(fc.asyncProperty(longScalarRuns, agrees), { seed: 1, numRuns: 5, endOnFailure: true });
});

describe("Newton's method in a kernel", () => {
  const SINK = {
    endTime: 200,
    initial: "0",
    reaction: "x > 0.9 ? -12.5*u/(u + K) : 0",
    left: { value: 1 },
    right: INSULATED,
  };
  const CORE = {
    endTime: 0.2,
    initial: "1",
    reaction: "-50*sqrt(max(u, 0))",
    left: INSULATED,
    right: { value: 1 },
  };
  const FLOODED = { ...CORE, initial: "1e-40", source: "60", right: INSULATED, endTime: 0.02 };

  test.each([
    [
      "beyond the pole of a saturating sink",
      [5e-4, 0.05, 1e-9].map((K) =>
        specOf({ ...SINK, parameters: { K } }, 20, 20, 10, { start: "constant" }),
      ),
    ],
    ["at a dead core", [specOf(CORE, 20, 100, 50), specOf(CORE, 20, 100, 50, {}, "fd")]],
    ["where a huge slope makes its corrections tiny", [specOf(FLOODED, 20, 10, 5, { start: "constant" })]],
  ])("never settles on a wrong value %s", async (_, specs) => {
    for (const spec of specs) {
      const { errors, failed } = await sweepBoth(spec, "thomas");
      expect(errors.filter((error, window) => !failed.includes(window) && !(error < 1e-9))).toEqual([]);
    }
  });
});
