import { expect, test } from "vitest";
import { expectWithin } from "../../testing/estimates.ts";
import { solve } from "../solve.ts";

const run = ({ parareal, ...spec }, options = { estimate: true }) =>
  solve(
    { ...spec, parareal: { stepsPerWindow: spec.grid.steps, ...parareal } },
    { backend: "cpu", threads: 1, ...options },
  );

/** By Crank's series for a sphere under a constant flux, whose modes are the roots of tan a = a. */
function surfaceDrop({ flux, radius, diffusion, time }) {
  const fourier = (diffusion * time) / radius ** 2;
  let sum = 0;
  for (let n = 1; n < 50; n++) {
    let root = (n + 0.5) * Math.PI;
    for (let k = 0; k < 30; k++) root = n * Math.PI + Math.atan(root);
    sum += Math.exp(-fourier * root ** 2) / root ** 2;
  }
  return ((flux * radius) / diffusion) * (3 * fourier + 1 / 5 - 2 * sum);
}

test("a particle in SI units is not told that two elements will do", async () => {
  const right = { type: "neumann", value: -1e-4 };
  const problem = {
    geometry: "sphere",
    domain: [0, 5e-6],
    endTime: 100,
    initial: 25000,
    diffusion: 1e-14,
    right,
  };
  const drop = surfaceDrop({ flux: 1e-4, radius: 5e-6, diffusion: 1e-14, time: 100 });
  const { estimate, warnings, final } = await run(
    { problem, grid: { elements: 2, steps: 40 } },
    { accuracy: 1e-3 },
  );
  const { mesh, range } = estimate.relative.species.u;
  expect(estimate.needs).toMatchObject([{ error: 1e-3, elements: 2 }]);
  expectWithin(1.2, range, drop);
  expect(mesh.share).toBeGreaterThan(Math.abs(final[2] - (25000 - drop)) / drop / 1.5);
  expect(warnings.join()).toMatch(/own units.* For 0.001 of the range, take \d\d elements/);

  const [{ elements, steps }] = estimate.relative.needs;
  const better = await run({ problem, grid: { elements, steps } }, {});
  expect(Math.abs(better.final.at(-1) - (25000 - drop))).toBeLessThan(1e-3 * drop);
});

const RING = { periodic: true, endTime: 10, initial: 0, reaction: "1000(1 - u)" };

test.each([0.1, 0.01, 0.001])("a snapshot at %d inside the first step has its own error", async (t) => {
  const spec = { problem: RING, grid: { elements: 4, steps: 10 }, output: { times: [5, t] } };
  const { estimate, snapshots, warnings } = await run(spec);
  const { step, range } = estimate.relative.species.u;
  const truth = 1 - Math.exp(-1000 * t) - snapshots.find((each) => each.t === t).species.u[0];
  expect(estimate.step).toBeLessThan(1e-12);
  expect(step.t).toBe(t);
  expectWithin(1.5, step.share * range, truth);
  expect(warnings.join()).toContain(`t = ${t} the step's error is`);
});

test.each([1, 3])(
  "so has a probe that is kept every %i steps, and is right again by the end",
  async (every) => {
    const problem = { ...RING, reaction: "4(1 - u)" };
    const spec = {
      problem,
      grid: { elements: 4, steps: 99 },
      parareal: { order: 1 },
      output: { probes: [0.3], every },
    };
    const { estimate, probes } = await run(spec);
    const { step, range } = estimate.relative.species.u;
    const errors = probes.t.map((t, k) => Math.abs(probes.points[0].species.u[k] - (1 - Math.exp(-4 * t))));
    expect(step.x).toBe(0.3);
    expectWithin(1.2, step.share * range, Math.max(...errors));
  },
);

test("a millikelvin on 283 K is judged by its range, and a constant has no error", async () => {
  const ends = { left: { value: 283 }, right: { value: 283 } };
  const resultOf = (initial) =>
    run({ problem: { endTime: 0.1, initial, ...ends }, grid: { elements: 4, steps: 50, scheme: "fd" } });
  const { estimate, final } = await resultOf("283 + 1e-3 sin(pi x)");
  expectWithin(1.1, estimate.relative.mesh, (final[2] - 283) / 1e-3 - Math.exp(-0.1 * Math.PI ** 2));
  expect((await resultOf(283)).warnings).toEqual([]);
});

test("a wall whose face both meshes move to one node is not called exact, and the advice holds", async () => {
  const resistance = (x) => `(min(${x}, 0.365)/0.8 + max(${x} - 0.365, 0)/0.035)`;
  const problem = {
    domain: [0, 0.405],
    endTime: 100,
    initial: 0,
    diffusion: "x < 0.365 ? 0.8 : 0.035",
    right: { value: 20 },
    exact: `20 ${resistance("x")}/${resistance(0.405)}`,
  };
  const grid = { elements: 160, steps: 40 };
  const { estimate, exactError, warnings } = await run({ problem, grid }, { accuracy: 5e-3 });
  expect(exactError).toBeGreaterThan(1e-2);
  expectWithin(1.01, estimate.mesh, exactError);
  expect(estimate.step).toBeLessThan(1e-9);
  expect(warnings.join()).toContain('set grid.sampling to "average"');
  const errorWith = async (change) => (await run({ problem, grid: { ...grid, ...change } }, {})).exactError;
  expect(await errorWith({ sampling: "average" })).toBeLessThan(1e-9);
  expect(await errorWith({ elements: estimate.needs[0].elements })).toBeLessThan(5e-3);
});

test("the initial state's jump, which no mesh removes, is not counted", async () => {
  const problem = { endTime: 0.1, initial: "x < 0.5" };
  const output = { times: [0], probes: [0.01], every: 50 };
  const { estimate } = await run({ problem, grid: { elements: 40, steps: 100 }, output });
  expect(estimate.relative.mesh).toBeLessThan(0.01);
});
