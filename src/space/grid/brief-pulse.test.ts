import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { solve } from "../../run/solve.ts";
import { INSULATED_SIDES } from "../../testing/planes.ts";
import { finish } from "../../work.ts";
import { gridWarnings } from "../discretise.ts";

const CPU = { backend: "cpu", threads: 1 };
const LINE = { left: { type: "neumann" }, right: { type: "neumann" } };
const PLANE = {
  ...INSULATED_SIDES,
  domain: [
    [0, 1],
    [0, 1],
  ],
};

const specOf = (problem, grid = {}, parareal = {}) => ({
  problem: { endTime: 1, initial: 0, ...problem },
  grid: { elements: 4, steps: 100, ...grid },
  parareal: { stepsPerWindow: 50, ...parareal },
});
const warningsOf = (...parts) => finish(gridWarnings(parseSpec(specOf(...parts)))).join();
const advisedSteps = (warnings) => Number(/raise grid.steps to (\d+)/.exec(warnings)[1]);

test("a flash of 30 femtoseconds on a plane is warned of, and both remedies keep its heat", async () => {
  const problem = { ...PLANE, endTime: 2e-12, source: "exp(-(t/3e-14)^2)" };
  const share = async (grid) => {
    const { final, warnings } = await solve(specOf(problem, grid), CPU);
    return { kept: final[0] / ((3e-14 * Math.sqrt(Math.PI)) / 2), warnings: warnings.join() };
  };
  const typed = await share({});
  expect(typed.kept).toBeLessThan(0.9);
  expect(typed.warnings).toMatch(/problem.source has a feature near t = 0 that the step misses/);
  for (const grid of [{ steps: advisedSteps(typed.warnings) }, { sampling: "average" }]) {
    const mended = await share(grid);
    expect(mended.warnings).not.toContain("a feature");
    expect(mended.kept).toBeCloseTo(1, 2);
  }
});

/** Each has unit area and height 1 / length, so it lasts `length`. */
const SHAPES = [
  (z, length) => `exp(-pi*(${z}/${length})^2)/${length}`,
  (z, length) => `exp(-2*abs(${z})/${length})/${length}`,
  (z, length) => `sech(pi*${z}/${length})/${length}`,
  (z, length) => `max(0, 1 - abs(${z})/${length})/${length}`,
];
const FIELDS = [
  (pulse) => ({ source: `(1 + x)*${pulse}` }),
  (pulse) => ({ left: { type: "neumann", value: pulse } }),
  (pulse) => ({ right: { value: `288 + ${pulse}` } }),
  (pulse) => ({ reaction: `-u*${pulse}` }),
  (pulse) => ({ left: { value: 0 }, reaction: `${pulse}*(1 - u^2)` }),
];
const pulses = (steps) =>
  fc.record({
    shape: fc.constantFrom(...SHAPES),
    field: fc.constantFrom(...FIELDS),
    body: fc.constantFrom(LINE, PLANE),
    at: fc.oneof(
      fc.constantFrom(0, 1),
      fc.nat(1000).map((n) => n / 1000),
    ),
    length: steps.map((count) => count / 100),
  });
const pulseWarnings = ({ shape, field, body, at, length }) =>
  warningsOf({ ...body, ...field(shape(`(t - ${at})`, length)) });

test("a pulse of two or three steps is warned of, in any field and at any time", () => {
  const property = fc.property(pulses(fc.constantFrom(2, 2.5, 3)), (pulse) => {
    expect(pulseWarnings(pulse)).toMatch(/a feature near t = .* the step m/);
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});

test("a pulse of twelve steps or more is not", () => {
  const property = fc.property(pulses(fc.integer({ min: 12, max: 60 })), (pulse) => {
    expect(pulseWarnings(pulse)).toBe("");
  });
  fc.assert(property, { seed: 5, numRuns: 40 });
});

test.each([
  { source: "exp(-t/0.03)" },
  { source: "exp((t - 1)/0.02)" },
  { source: "exp(-(1 + x)*(t/0.02)^2*(2 + sin(x*t)))" },
  { diffusion: "1 + 50*exp(-(t/0.015)^2)" },
  { source: "q(t)", tables: { q: { points: [0, 0.02, 1].map((time, k) => [time, Number(k === 0)]) } } },
])("%j is warned of, until it has the steps advised", (problem) => {
  expect(
    warningsOf(problem, { elements: 50, steps: advisedSteps(warningsOf(problem, { elements: 50 })) }),
  ).toBe("");
});

test.each([
  { left: { value: "1 - exp(-t/0.02)" } },
  { diffusion: "1 + exp(-(t/0.015)^2)" },
  { source: "cos(35*t) + t^4" },
  { source: "exp(-((x - 0.4*t)/0.1)^2)" },
])("%j is no pulse that matters", (problem) => expect(warningsOf(problem, { elements: 50 })).toBe(""));

test("a fast oscillation that is averaged has no pulse in its last half step", () =>
  expect(warningsOf({ source: "sin(t/0.003)^2" }, { sampling: "average" })).toBe(""));

test("a pulse at either end keeps its heat or is warned of, with any method and sampling", async () => {
  const cases = fc.record({
    shape: fc.constantFrom(...SHAPES),
    at: fc.constantFrom(0, 1),
    length: fc.constantFrom(0.02, 0.03, 0.04, 0.06),
    sampling: fc.constantFrom("point", "average"),
    order: fc.integer({ min: 2, max: 5 }),
    start: fc.constantFrom("runge-kutta", "constant", "extrapolated"),
  });
  const property = fc.asyncProperty(cases, async ({ shape, at, length, sampling, order, start }) => {
    const problem = { ...LINE, source: `2*${shape(`(t - ${at})`, length)}` };
    const { final, warnings } = await solve(specOf(problem, { sampling }, { order, start }), CPU);
    if (!warnings.join().includes("a feature")) expect(Math.abs(final[0] - 1)).toBeLessThan(0.02);
  });
  await fc.assert(property, { seed: 5, numRuns: 40 });
});
