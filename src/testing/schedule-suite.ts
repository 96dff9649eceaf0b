import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";
import { largest } from "./accuracy.ts";

/** The step halves, doubles, restarts at the switch, and grows by a half. */
const SCHEDULE = [
  { until: 0.2, steps: 40 },
  { until: 0.3, steps: 40 },
  { until: 0.5, steps: 40 },
  { until: 0.6, steps: 50, restart: true },
  { until: 0.75, steps: 50 },
  { until: 0.9, steps: 50 },
  { until: 1, steps: 33 },
];
const INSULATED = { type: "neumann" };
const SWITCHED = { endTime: 1, initial: 0, reaction: "-2*u", source: "2*(t < 0.5)" };
const exact = (t) => -Math.expm1(-2 * Math.min(t, 0.5)) * Math.exp(-2 * Math.max(t - 0.5, 0));

/** Each kind of kernel follows the steps of a schedule. The solution is the same everywhere, so the mesh adds no error. */
export function scheduleSuite(options) {
  test.each([
    ["a line", { left: INSULATED, right: INSULATED }, 0.5],
    ["two species", { periodic: true, species: { u: {}, v: { reaction: "u - v^2" } } }, 0.5],
    [
      "a plane",
      {
        periodic: true,
        domain: [
          [0, 1],
          [0, 1],
        ],
      },
      [0.5, 0.5],
    ],
  ])("a schedule on %s gives the exact solution", async (_, problem, probe) => {
    const spec = {
      problem: { ...SWITCHED, ...problem },
      grid: { elements: 4, schedule: SCHEDULE },
      parareal: { order: 4, coarseSteps: 4 },
      output: { probes: [probe] },
    };
    const { status, probes, kernel, warnings } = await solve(spec, options);
    expect(status).toBe("converged");
    expect(kernel).not.toMatch(/plain/);
    expect(warnings.join()).not.toMatch(/kernel failed|feature/);
    expect(
      largest(probes.points[0].species.u.map((value, row) => value - exact(probes.t[row]))),
    ).toBeLessThan(1e-7);
  });
}
