// @tier ci

import { describe, expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { solve } from "../../run/solve.ts";
import { countIterations } from "./pilot.ts";
import { PROPAGATORS, suggestSettings } from "./suggest.ts";

const heat = (grid, parareal = {}, problem = {}) =>
  parseSpec({
    problem: { endTime: 1, initial: "x < 0.5", ...problem },
    grid,
    parareal: { stepsPerWindow: 20, ...parareal },
  });

describe("suggested settings", () => {
  test.each([
    ["heat", {}],
    ["a reaction too stiff for ocp", { reaction: "-300*u^3 - 200*u", source: "200*sin(9*t)" }],
  ])("for %s, a pilot foresees each setting's iterations", async (_, problem) => {
    for (const stepsPerWindow of [10, 80]) {
      for (const { coarse, coarseSteps } of PROPAGATORS) {
        const spec = heat({ elements: 150, steps: 640 }, { stepsPerWindow, coarse, coarseSteps }, problem);
        const expected = await countIterations(spec);
        const { status, iterations } = await solve(spec, { backend: "cpu" });
        if (expected === null)
          expect([coarse, status]).toEqual(["ocp", expect.not.stringMatching("converged")]);
        else expect(Math.abs(iterations.length - 1 - expected)).toBeLessThanOrEqual(1);
      }
    }
  });

  test("they converge", async () => {
    const spec = heat({ elements: 50, steps: 320 }, {}, { reaction: "u*(1 - u)" });
    const { stepsPerWindow, coarse, coarseSteps, windows } = (await suggestSettings(spec, { backend: "cpu" }))
      .best;
    const result = await solve(
      { ...spec, parareal: { stepsPerWindow, coarse, coarseSteps } },
      { backend: "cpu" },
    );
    expect([result.status, result.windows]).toEqual(["converged", windows]);
  });

  test("for a long linear run under a fast drive, they are the fitted propagator's two sweeps", async () => {
    const left = { type: "neumann", value: "sin(900*t)" };
    const spec = heat({ elements: 64, steps: 2 ** 16 }, { stepsPerWindow: 1024 }, { diffusion: 0.01, left });
    const { best, current } = await suggestSettings(spec, { backend: "cpu", threads: 1 });
    expect([best.coarse, best.iterations]).toEqual(["fitted", 2]);
    expect(current.iterations).toBeGreaterThan(5);
  });

  test("they are found for a system on a list of nodes", async () => {
    const species = { u: { reaction: "v - u" }, v: { initial: 1, reaction: "-u*v" } };
    const nodes = Array.from({ length: 121 }, (_, i) => (i / 120) ** 2);
    const { best } = await suggestSettings(heat({ nodes, steps: 64 }, {}, { species }), { backend: "cpu" });
    expect(best.iterations).toBeGreaterThan(1);
  });

  test("they are found on a plane, and converge there", async () => {
    const problem = {
      domain: [
        [0, 2],
        [0, 1],
      ],
      initial: "x + y < 1",
      reaction: "u*(1 - u)",
    };
    const spec = heat({ elements: [26, 6], steps: 64 }, {}, problem);
    const { stepsPerWindow, coarse, coarseSteps, iterations } = (
      await suggestSettings(spec, { backend: "cpu" })
    ).best;
    const result = await solve(
      { ...spec, parareal: { stepsPerWindow, coarse, coarseSteps } },
      { backend: "cpu" },
    );
    expect(result.status).toBe("converged");
    expect(Math.abs(result.iterations.length - 1 - iterations)).toBeLessThanOrEqual(1);
  });

  test.each([
    ["too few steps", heat({ elements: 4, steps: 3 }, { stepsPerWindow: 3 })],
    ["too few iterations", heat({ elements: 20, steps: 200 }, { maxIterations: 1 })],
  ])("there are none with %s", async (_, spec) => {
    expect((await suggestSettings(spec, { backend: "cpu" })).best).toBeNull();
  });
});
