// @tier ci

import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, product } from "../numerics/polynomial.ts";
import { sectionError } from "../numerics/sections.ts";
import { maxNorm } from "../numerics/vectors.ts";
import { parseSpec } from "../problem/spec.ts";
import { planRun } from "../run/plan.ts";
import { solve } from "../run/solve.ts";
import { rationalStep } from "../stepping/rational-step.ts";
import { specOf } from "../testing/accuracy.ts";
import { theory } from "../theory/index.ts";
import { finish } from "../work.ts";
import { CoarseSteps } from "./coarse-steps.ts";

const power = (p, count) => Array.from({ length: count }, () => p).reduce(product);
const GAMMA = 1 - Math.SQRT1_2;
const OWN = {
  "a theta method": { numerator: [1, -0.25], denominator: [1, 0.75] },
  "Radau IIA": { numerator: [1, -1 / 3], denominator: [1, 2 / 3, 1 / 6] },
  "an SDIRK method": { numerator: [1, 2 * GAMMA - 1], denominator: power([1, GAMMA], 2) },
  "three-stage Radau IIA": { numerator: [1, -0.4, 0.05], denominator: [1, 0.6, 0.15, 1 / 60] },
  "twelve Euler steps": { numerator: [1], denominator: power([1, 1 / 12], 12) },
  "three Lobatto steps": { numerator: [1], denominator: power([1, 1 / 3, 1 / 18], 3) },
};
const BUILT_IN = {
  euler: { numerator: [3], denominator: [3, 3, 0] },
  lobatto2: { numerator: [2], denominator: [2, 2, 1] },
  lobatto2x2: { numerator: [64], denominator: power([8, 4, 1], 2) },
  ocp: { numerator: [1, -0.17922], denominator: [1, 0.82078, 0.42444] },
};
const DRIVEN = {
  initial: "x < 0.5",
  source: "x*cos(5*t)",
  left: { type: "dirichlet", value: "cos(3*t)" },
  right: { type: "robin", coefficient: 2, value: "t" },
};
const run = (spec) => solve(spec, { backend: "cpu", reference: true });
const errorsOf = async (spec) => (await run(spec)).iterations.map(({ error }) => error);
const gap = (a, b) => maxNorm(a.map((value, i) => value - b[i]));

test.each(Object.keys(BUILT_IN))("the R of %s gives that propagator's errors", async (name) => {
  const errors = (coarse) => errorsOf(specOf({ ...DRIVEN, reaction: "u*(1 - u)" }, 12, 160, 10, { coarse }));
  expect(await errors(BUILT_IN[name])).toEqual(await errors(name));
});

test.each(["euler", "lobatto2"])(
  "on a driven linear problem, the general step with the R of %s is that method",
  (name) => {
    const plan = planRun(parseSpec(specOf({ ...DRIVEN, endTime: 1, reaction: "-x*u" }, 12, 100, 10)));
    const state = plan.space.initialState();
    const [expected, actual] = [state.slice(), state.slice()];
    finish(new CoarseSteps(plan, name, 1).propagate(0, state, 0, 10, expected));
    finish(rationalStep(plan.space, BUILT_IN[name], 0.1)(state, 0, 0.1, actual));
    expect(gap(actual, expected)).toBeLessThan(1e-13);
  },
);

test.each(Object.keys(OWN))("%s multiplies each mode by R, on a line and on a plane", (name) => {
  const { numerator, denominator } = OWN[name];
  const eigenvalue = (mode) => 4 * 8 ** 2 * Math.sin((mode * Math.PI) / 16) ** 2;
  for (const [problem, lambda] of [
    [{ initial: "sin(pi*x)" }, eigenvalue(1)],
    [{ initial: "sin(7*pi*x)" }, eigenvalue(7)],
    [
      {
        initial: "sin(pi*x)*sin(2*pi*y)",
        domain: [
          [0, 1],
          [0, 1],
        ],
      },
      eigenvalue(1) + eigenvalue(2),
    ],
  ]) {
    const { space } = planRun(
      parseSpec({
        problem: { endTime: 1, ...problem },
        grid: { elements: 8, steps: 10, scheme: "fd" },
        parareal: { stepsPerWindow: 5 },
      }),
    );
    const [state, out] = [space.initialState(), space.initialState()];
    finish(rationalStep(space, OWN[name], 0.1)(state, 0, 0.1, out));
    const factor = evaluate(numerator, 0.1 * lambda) / evaluate(denominator, 0.1 * lambda);
    expect(
      gap(
        out,
        state.map((value) => factor * value),
      ),
    ).toBeLessThan(1e-7);
  }
});

test("sections stay accurate for any real, complex and repeated poles", () => {
  const size = fc.integer({ min: -20, max: 20 }).map((n) => 10 ** (n / 10));
  const factor = fc.oneof(
    size.map((a) => [1, a]),
    fc
      .tuple(size, fc.constantFrom(-1, 0.5, 1.9, 1.9999, 2 - 1e-9))
      .map(([a, damping]) => [1, damping * a, a * a]),
  );
  const factors = fc.array(fc.tuple(factor, fc.integer({ min: 1, max: 6 })), { minLength: 1, maxLength: 5 });
  const property = fc.property(factors, (list) => {
    const denominator = list.map(([p, count]) => power(p, count)).reduce(product);
    fc.pre(denominator.length <= 13);
    expect(sectionError(denominator.slice(1), denominator)).toBeLessThan(1e-6);
  });
  fc.assert(property, { seed: 20, numRuns: 400 });
});

/** Over many windows, a single mode's error shrinks at the sharp rate once its first iterations are past. */
test.each(Object.keys(OWN))("the measured rate of %s is the theory's", async (name) => {
  const method = { coarse: OWN[name], update: "II", order: 2, stepsPerWindow: 10 };
  const { rate, worstMode } = theory.summarise(method);
  // One inner node between Dirichlet ends is a single mode, with lambda = 8 a. A periodic source keeps exciting it.
  const spec = (source) => ({
    problem: { endTime: 200, initial: 0, diffusion: Math.min(worstMode, 1e4) / 8, source },
    grid: { elements: 2, steps: 2000, scheme: "fd" },
    parareal: { ...method, tolerance: 0, maxIterations: 4, guess: "initial" },
  });
  const rates = [];
  for (const source of ["1", "cos(pi*t)"]) {
    const errors = await errorsOf(spec(source));
    rates.push(Math.sqrt(errors[4] / errors[2]));
  }
  expect(Math.max(...rates) / rate).toBeGreaterThan(0.9);
  expect(Math.max(...rates) / rate).toBeLessThan(1.05);
});

test.each([
  ["a driven rod", DRIVEN, 16],
  ["a nonlinear rod", { ...DRIVEN, diffusion: "1 + u^2/2", reaction: "4*u*(1 - u)" }, 16],
  [
    "a system",
    {
      periodic: true,
      diffusion: 0.1,
      species: {
        a: { initial: "1 + sin(2*pi*x)", reaction: "1 - a*b" },
        b: { initial: 1, reaction: "a - b" },
      },
    },
    12,
  ],
  [
    "a plane",
    {
      domain: [
        [0, 1],
        [0, 1],
      ],
      diffusion: 0.2,
      initial: "x*y",
      reaction: "u*(1 - u)",
      left: DRIVEN.left,
    },
    6,
  ],
])("on %s, second-order R converge in a few iterations", async (_, problem, elements) => {
  for (const [name, coarseSteps] of [
    ["Radau IIA", 1],
    ["an SDIRK method", 2],
  ]) {
    const parareal = { stepsPerWindow: 16, coarse: OWN[name], coarseSteps };
    const result = await run({
      problem: { endTime: 1, ...problem },
      grid: { elements, steps: 320 },
      parareal,
    });
    expect([result.status, result.spec.parareal.coarse]).toEqual(["converged", OWN[name]]);
    expect(result.iterations.at(-1).error).toBeLessThan(1e-10 * result.scale);
    expect(result.iterations.length).toBeLessThan(14);
  }
});

test("the trapezoidal rule runs, with a warning that it will not converge", async () => {
  const { warnings } = await run(
    specOf(DRIVEN, 32, 200, 10, { coarse: { numerator: [2, -1], denominator: [2, 1] }, maxIterations: 1 }),
  );
  expect(warnings.join()).toMatch(/predicted to diverge/);
});

test.each([
  [{ numerator: [1], denominator: [1, 2] }, /coarse: R is not consistent: R\(0\) = 1 and R′\(0\) = -2/],
  [{ numerator: [1], denominator: [0.5, 1, 1] }, /not consistent.*from the constant term up/],
  [{ numerator: [1, -1], denominator: [1] }, /\|R\(s\)\| reaches 1 at s = 2/],
  [{ numerator: [1, -2], denominator: [1, -1] }, /denominator vanishes at s = 1/],
  [{ numerator: [1], denominator: [0, 1] }, /coarse.denominator: R\(0\) is undefined/],
  [{ numerator: [], denominator: [1, 1] }, /coarse.numerator: Give 1 to 13 coefficients/],
  [{ numerator: [true], denominator: [1, 1] }, /coarse.numerator: expected a number/],
  [{ numerator: [1] }, /coarse.denominator: this field is missing/],
  [{ numerator: [1], denominators: [1, 1] }, /Did you mean "denominator"/],
])("the coarse propagator %j is refused", (coarse, message) => {
  expect(() => parseSpec(specOf(DRIVEN, 8, 40, 10, { coarse }))).toThrow(message);
});
