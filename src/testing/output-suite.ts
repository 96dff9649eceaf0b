import { expect, test } from "vitest";
import { parseSpec } from "../problem/spec.ts";
import { planRun } from "../run/plan.ts";
import { solve } from "../run/solve.ts";
import { BdfStepper } from "../stepping/bdf-stepper.ts";
import { EVERYTHING, gap, largest, specOf } from "./accuracy.ts";

const DRIVEN = { initial: "x < 0.5", diffusion: 0.05, left: { type: "neumann", value: "sin(40*t)" } };
const PAIR = {
  periodic: true,
  diffusion: 0.02,
  species: {
    a: { initial: "1 + sin(2*pi*x)/2", reaction: "-a*b*1e9" },
    b: { initial: "1e-9", reaction: "(a - 1)*b" },
  },
};

/** Every step's state, one after another with no windows. */
function everyStep(spec) {
  const { space, windows, history } = planRun(parseSpec(spec));
  const stepper = new BdfStepper(space, windows.order, windows.stepOf(0));
  stepper.load(history);
  return Array.from({ length: windows.steps + 1 }, (_, step) => {
    if (step > 0) expect(stepper.step(windows.time(step))).toBeNull();
    return stepper.state.slice();
  });
}

/** Sequential stepping on the CPU, with the same output. */
export function solveInOneWindow(spec) {
  return solve(
    { ...spec, parareal: { ...spec.parareal, stepsPerWindow: spec.grid.steps } },
    { backend: "cpu" },
  );
}

/** The largest difference between two results' snapshots and probes, relative to their largest value. */
export function outputGap(found, expected) {
  const [own, right] = [found, expected].map(({ snapshots = [], probes }) =>
    [...snapshots, ...(probes?.points ?? [])].flatMap(({ species }) => Object.values(species).flat()),
  );
  expect(own).toHaveLength(right.length);
  return gap(own, right) / largest(right);
}

/** What every backend must record. */
export function outputSuite(options) {
  test.each([
    ["a driven rod, with fitted", DRIVEN, { order: 4, coarse: "fitted" }, 1],
    ["every term", EVERYTHING, { order: 2 }, 7],
    ["two species on a ring", PAIR, { order: 3, relaxation: "FCF" }, 1],
  ])(
    "snapshots and probes agree with sequential stepping to the tolerance: %s",
    async (_, problem, method, every) => {
      const steps = [0, 1, 40, 41, 333, 500];
      const output = { times: steps.map((step) => step / 500), probes: [0.26, 0, 1], every };
      const spec = { ...specOf(problem, 20, 500, 40, { start: "constant", ...method }), output };
      const states = everyStep(spec);
      const { status, snapshots, probes, species } = await solve(spec, options);
      expect(status).toBe("converged");

      const names = Object.keys(species);
      const length = states[0].length / names.length;
      names.forEach((name, s) => {
        const at = (step, node) => states[step][s * length + (node % length)];
        const allowed = 1e-9 * Math.max(...species[name].map(Math.abs), Math.abs(at(0, 1)));
        steps.forEach((step, k) => {
          const expected = species[name].map((_, node) => at(step, node));
          expect(gap(snapshots[k].species[name], expected)).toBeLessThan(allowed);
        });
        const curves = [
          (step) => 0.8 * at(step, 5) + 0.2 * at(step, 6),
          (step) => at(step, 0),
          (step) => at(step, 20),
        ];
        expect(probes.t).toHaveLength(Math.floor(500 / every) + 1);
        curves.forEach((curve, k) => {
          const expected = probes.t.map((_, row) => curve(row * every));
          expect(gap(probes.points[k].species[name], expected)).toBeLessThan(allowed);
        });
      });
    },
  );
}
