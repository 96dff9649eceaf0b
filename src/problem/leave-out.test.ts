// @tier ci

import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";

const CPU = { backend: "cpu", threads: 1 } as const;
const INSULATED = { left: { type: "neumann" }, right: { type: "neumann" } };
const GRID = { elements: 12, steps: 40 };

/** What a run complains of, whether it ends or not. */
const complaintOf = (spec) =>
  solve(spec, CPU).then(
    ({ warnings }) => warnings.join(" "),
    (error) => error.message,
  );

/** The spec without the fields that the first remedy names. */
function asAdvised(spec, complaint: string) {
  const changed = structuredClone(spec);
  const [, fields] =
    /Leave out (.+?) for the solver to choose/.exec(complaint) ?? expect.unreachable(complaint);
  for (const [, section, name] of fields.matchAll(/(\w+)\.(\w+)/g)) delete changed[section][name];
  return changed;
}

const middle = ({ probes }) => probes.points[0].species.u.at(-1);

test.each([
  ["a failure of Newton's method", { initial: 0.1, reaction: "40*sin(5*u)" }, { steps: 20 }, Math.PI / 5],
  ["an ignition", { initial: 0.01, reaction: "1e3*u^2*(1 - u)" }, {}, 1],
  ["a pulse between two steps", { initial: 0, source: "1e3*(abs(t - 0.512) < 5e-4)" }, {}, 1],
  [
    "an ignition on a schedule",
    { initial: 0.01, reaction: "1e3*u^2*(1 - u)" },
    { schedule: [{ until: 1, steps: 40 }] },
    1,
  ],
  [
    "a source between two nodes",
    { initial: "1e3*(abs(x - 0.53) < 5e-4)", diffusion: 3 },
    { scheme: "fd" },
    1,
  ],
  [
    "a high cell Peclet number",
    {
      endTime: 4,
      initial: 1,
      diffusion: 0.01,
      advection: 1,
      left: { type: "dirichlet", value: 1 },
      right: { type: "dirichlet", value: 0 },
    },
    {},
    1,
  ],
])("leaving out what is advised cures %s", async (_, problem, grid, exact) => {
  const spec = {
    problem: { endTime: 1, ...INSULATED, ...problem },
    grid: { ...GRID, ...grid },
    parareal: { stepsPerWindow: 10 },
    output: { probes: [0.5] },
  };
  const result = await solve(asAdvised(spec, await complaintOf(spec)), CPU);
  expect(result.status).toBe("converged");
  expect(middle(result)).toBeCloseTo(exact, 2);
  expect(result.warnings.join()).not.toContain("for the solver to choose");
});

test.each([
  ["an iteration that diverges", { elements: 64, steps: 400 }, { stepsPerWindow: 10, update: "lagged" }],
  ["too many stored values", { elements: 4096, steps: 4200 }, { stepsPerWindow: 2 }],
])("leaving out the windows cures %s", async (_, grid, parareal) => {
  const problem = { endTime: 1, diffusion: 0.1, initial: "sin(pi*x)" };
  const spec = { problem, grid, parareal, output: { probes: [0.5] } };
  const result = await solve(asAdvised(spec, await complaintOf(spec)), CPU);
  expect(result.status).toBe("converged");
  expect(middle(result)).toBeCloseTo(Math.exp(-0.1 * Math.PI ** 2), 3);
});
