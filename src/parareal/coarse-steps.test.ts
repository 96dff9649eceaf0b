import fc from "fast-check";
import { expect, test } from "vitest";
import { startingTableau } from "../numerics/tableaux.ts";
import { maxNorm, vectors } from "../numerics/vectors.ts";
import { parseSpec } from "../problem/spec.ts";
import { planRun } from "../run/plan.ts";
import { rungeKutta } from "../stepping/runge-kutta.ts";
import { finish } from "../work.ts";
import { CoarseSteps } from "./coarse-steps.ts";

const lobatto2 = (s) => 2 / (s * s + 2 * s + 2);
const COARSE = {
  euler: (s) => 1 / (1 + s),
  lobatto2,
  lobatto2x2: (s) => lobatto2(s / 2) ** 2,
  ocp: (s) => (1 - 0.17922 * s) / (1 + 0.82078 * s + 0.42444 * s * s),
};

/** The (1, 3) and (2, 3) Pade approximants of exp(-s) belong to 3-stage Lobatto IIIC and Radau IIA. */
const STARTERS = [
  { order: 2, stability: lobatto2 },
  { order: 4, stability: (s) => (1 - s / 4) / (1 + (3 * s) / 4 + s ** 2 / 4 + s ** 3 / 24) },
  { order: 6, stability: (s) => (1 - 0.4 * s + s ** 2 / 20) / (1 + 0.6 * s + 0.15 * s ** 2 + s ** 3 / 60) },
];

/** A fine step is 0.01 long. */
function planOf(problem, coarse = "lobatto2", grid = {}) {
  return planRun(
    parseSpec({
      problem: { endTime: 1, initial: "sin(pi*x)", ...problem },
      grid: { elements: 32, steps: 100, ...grid },
      parareal: { stepsPerWindow: 10, coarse },
    }),
  );
}

const coarseOf = (plan) => new CoarseSteps(plan, plan.method.coarse, 1);
const gap = (a, b) => maxNorm(a.map((value, i) => value - b[i]));

/** Checks that `step` multiplies the finite elements' eigenvectors by R(dt lambda). */
function expectStability({ space: { x } }, dt, stability, step) {
  for (const mode of [1, 5, 31]) {
    const cosine = Math.cos((mode * Math.PI) / 32);
    const factor = stability((dt * 6 * 32 ** 2 * (1 - cosine)) / (2 + cosine));
    const state = x.map((position) => (position < 1 ? Math.sin(mode * Math.PI * position) : 0));
    const out = x.slice();
    step(state, out);
    expect(
      gap(
        out,
        state.map((value) => factor * value),
      ),
    ).toBeLessThan(1e-13);
  }
}

test.each(Object.keys(COARSE))("%s has its stability function", (name) => {
  const plan = planOf({}, name);
  const coarse = coarseOf(plan);
  expectStability(plan, 0.07, COARSE[name], (state, out) => finish(coarse.propagate(0, state, 3, 10, out)));
  expectStability(plan, 0.07, COARSE[name], (state, out) => finish(coarse.propagateChange(0, state, 7, out)));
});

test.each(STARTERS)("BDF$order's starting steps have their stability function", ({ order, stability }) => {
  const plan = planOf({});
  const step = rungeKutta(plan.space, startingTableau(order), 0.07);
  expectStability(plan, 0.07, stability, (state, out) => finish(step(state, 0, 0.07, out)));
});

test("wherever G is called affine, stepping a change gives the change in the step", () => {
  const end = fc.constantFrom({ type: "dirichlet" }, { type: "neumann" }, { type: "robin", coefficient: 3 });
  const cases = fc.record({
    name: fc.constantFrom(...Object.keys(COARSE)),
    grid: fc.record({ elements: fc.integer({ min: 2, max: 20 }), scheme: fc.constantFrom("fem", "fd") }),
    reaction: fc.constantFrom("0", "1 - 4*x*u", "t*u", "u^2"),
    ends: fc.tuple(end, end),
  });
  const property = fc.property(cases, ({ name, grid, reaction, ends }) => {
    const [left, right] = ends.map((kind) => ({ ...kind, value: "cos(t)" }));
    const plan = planOf(
      { reaction, left, right, source: "x*t", advection: "x", diffusion: "1 + x" },
      name,
      grid,
    );
    const coarse = coarseOf(plan);
    fc.pre(coarse.isAffine);
    const change = plan.space.x.map((x) => Math.cos(40 * x));
    for (const { dirichlet, node } of plan.space.system.ends) if (dirichlet) change[node] = 0;
    const [before, after, actual] = vectors(plan.space.size, 3);
    finish(coarse.propagate(0, plan.space.x, 10, 20, before));
    finish(
      coarse.propagate(
        0,
        plan.space.x.map((x, i) => x + change[i]),
        10,
        20,
        after,
      ),
    );
    finish(coarse.propagateChange(0, change, 10, actual));
    expect(
      gap(
        actual,
        after.map((value, i) => value - before[i]),
      ),
    ).toBeLessThan(1e-13);
  });
  fc.assert(property, { seed: 3, numRuns: 60 });
});

test.each(["euler", "lobatto2", "lobatto2x2"])(
  "%s saves Newton passes on a repeated step, and keeps its answer",
  (name) => {
    const plan = planOf({ reaction: "8*u*(1 - u^2)" }, name);
    const values = plan.space.residual.bind(plan.space);
    let evaluations = 0;
    plan.space.residual = (...inputs) => {
      evaluations++;
      values(...inputs);
    };
    const step = (coarse, amplitude) => {
      const out = plan.space.x.map((x) => amplitude * Math.sin(Math.PI * x));
      evaluations = 0;
      finish(coarse.propagate(0, out.slice(), 0, 10, out));
      return { out, evaluations };
    };
    const seasoned = coarseOf(plan);
    for (const amplitude of [1, -30, 1, 1 + 1e-8]) {
      const [again, afresh] = [step(seasoned, amplitude), step(coarseOf(plan), amplitude)];
      expect(gap(again.out, afresh.out)).toBeLessThan(1e-13);
      if (amplitude > 1) expect(again.evaluations).toBeLessThanOrEqual(afresh.evaluations / 3);
    }
  },
);
