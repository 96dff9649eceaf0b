// @tier ci

import fc from "fast-check";
import { test } from "vitest";
import { expectWithin, run } from "../../testing/estimates.ts";

const INSULATED = { left: { type: "neumann" }, right: { type: "neumann" } };
const SQUARE = [
  [0, 1],
  [0, 1],
];
const place = fc.integer({ min: 150, max: 850 }).map((thousandths) => thousandths / 1000 + 1e-4);
const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 19, numRuns });

test("the error of a steady wall is found, wherever its face lies and however it is written", async () => {
  const spellings = [
    (face, a, b) => `x < ${face} ? ${a} : ${b}`,
    (face, a, b) => `${a} + (${b} - ${a}) heaviside(x - ${face})`,
    (face, a, b) => `${a} + (${b} - ${a}) (1 + tanh(1e7 (x - ${face})))/2`,
    // Averaging cannot take this one apart.
    (face, a, b) => `max(1e-9 u, x < ${face} ? ${a} : ${b})`,
  ];
  const material = fc.constantFrom(0.035, 0.2, 0.8, 50);
  const grid = fc.record({
    elements: fc.integer({ min: 5, max: 160 }),
    scheme: fc.constantFrom("fem", "fd"),
  });
  await check(
    24,
    place,
    material,
    material,
    fc.constantFrom(...spellings),
    grid,
    async (face, a, b, spell, mesh) => {
      fc.pre(a !== b);
      const resistance = (x) => `(min(${x}, ${face})/${a} + max(${x} - ${face}, 0)/${b})`;
      const exact = `${resistance("x")}/${resistance(1)}`;
      const problem = {
        endTime: 1e4,
        initial: "x",
        diffusion: spell(face, a, b),
        right: { value: 1 },
        exact,
      };
      const { estimate, exactError } = await run(
        problem,
        { ...mesh, steps: 12 },
        { order: 1, stepsPerWindow: 12 },
      );
      expectWithin(1.1, estimate.mesh, exactError);
    },
  );
});

// Each ends level, at the value that the conserved heat gives.
test.each([
  [
    "a capacity",
    (at) => ({ capacity: `x < ${at} ? 5 : 1`, initial: 0, source: "30 exp(-30t)", exact: `1/(1 + 4*${at})` }),
  ],
  ["a source", (at) => ({ initial: 0, source: `(x < ${at}) 30 exp(-30t)`, exact: at })],
  ["an initial state", (at) => ({ initial: `x < ${at}`, exact: at })],
  ["a plane", (at) => ({ domain: SQUARE, periodic: "y", initial: `x < ${at}`, exact: at })],
])("and so is that of a jump in %s", async (_, problemOf) => {
  await check(4, place, async (at) => {
    const problem = { endTime: 1, diffusion: 20, ...INSULATED, ...problemOf(at) };
    const grid = { elements: problem.domain ? [10, 3] : 10, steps: 400, scheme: "fd" };
    const { estimate, exactError } = await run(problem, grid, { order: 4, stepsPerWindow: 400 });
    expectWithin(1.2, estimate.mesh, exactError);
  });
});

test("a switch in time counts for the step, and one in space beside it for the mesh", async () => {
  await check(8, place, place, fc.integer({ min: 1, max: 4 }), async (at, until, order) => {
    const problem = {
      endTime: 4,
      diffusion: 20,
      ...INSULATED,
      initial: 0,
      source: `(x < ${at}) (t < 1 + ${until})`,
    };
    const { estimate } = await run(
      problem,
      { elements: 10, steps: 80, scheme: "fd" },
      { order, stepsPerWindow: 80 },
    );
    // The samples of a switch stand for the cells around them. Backward Euler's stand for the step before.
    const width = (Math.floor(10 * at) + 0.5) / 10;
    const duration = (Math.floor(20 * (1 + until)) + (order > 1 ? 0.5 : 0)) / 20;
    expectWithin(1.2, estimate.mesh, Math.abs(width - at) * duration);
    expectWithin(2, estimate.step, Math.abs(duration - 1 - until) * at);
  });
});
