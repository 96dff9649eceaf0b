import { expect, test } from "vitest";
import { presets } from "../../problem/presets.ts";
import { solve } from "../../run/solve.ts";
import { expectToAgree, largest, specOf } from "../../testing/accuracy.ts";

const gpu = { backend: "gpu" };
const STEP = { initial: "x < 0.5", endTime: 2 };
const CASE_B = presets["paper-b"].problem;

test("single takes the paper's case (a) below 1e-6, then says that it can go no further", async () => {
  const result = await solve(specOf(STEP, 1000, 2000, 10), { ...gpu, precision: "single", reference: true });
  expect(result.iterations.at(-1).error).toBeLessThan(1e-6);
  expect(result.status).toBe("stalled");
  expect(result.iterations.length).toBeLessThan(10);
  expect(result.warnings.join()).toMatch(/Single precision cannot reach the tolerance 1e-10/);
});

test("single does not claim 1e-10 when every window has retired", async () => {
  expect((await solve(specOf(STEP, 40, 20, 10), { ...gpu, precision: "single" })).status).toBe("stalled");
});

test.each([
  ["case (a)", specOf(STEP, 100, 400, 10)],
  [
    "case (a), BDF5, steps as stiff as the paper's",
    specOf({ ...STEP, endTime: 0.4 }, 1000, 200, 10, { order: 5 }),
  ],
  ["case (a), update I", specOf(STEP, 100, 400, 10, { update: "I", guess: "coarse" })],
  ["case (a), restarted windows", specOf(STEP, 100, 400, 10, { update: "mixed" })],
  ["case (b)", specOf(CASE_B, 64, 2048, 64)],
  ["case (b) from a constant guess", specOf(CASE_B, 64, 2048, 64, { guess: "initial", coarse: "euler" })],
  ...[1, 2, 3, 5].map((windows) => [`${windows} windows`, specOf(CASE_B, 64, 1200, 1200 / windows)]),
])("adaptive reaches 1e-11 on a linear problem with at most two two-float sweeps: %s", async (_, spec) => {
  const { sweeps, precision } = await expectToAgree(spec, gpu);
  expect(precision).toBe("adaptive");
  expect(sweeps.double).toBeLessThanOrEqual(2);
});

test("adaptive carries a reaction, moving ends and the picture through its difference sweeps", async () => {
  const left = { type: "dirichlet", value: "sin(5*t)" };
  const events = [];
  const options = { ...gpu, picture: { columns: 10, rows: 50 }, onIteration: (event) => events.push(event) };
  await expectToAgree(specOf({ ...STEP, reaction: "u*sin(t)", left }, 30, 300, 10), options);
  expect(events.at(-1).arithmetic).toBe("difference");
  expect(largest(events.at(-1).picture.errors)).toBeLessThan(1e-10);
});

test("adaptive starts a nonlinear problem in f32 and ends it in two-float", async () => {
  const { sweeps } = await expectToAgree(specOf({ ...STEP, reaction: "u*(1-u)" }, 37, 400, 10), gpu);
  expect(sweeps.single).toBeGreaterThan(0);
  expect(sweeps.double).toBeGreaterThan(0);
  expect(sweeps.difference).toBe(0);
});

test.each([1e5, 1e9])("insulated ends conserve mass even at tau/h^2 = %d", async (ratio) => {
  const end = { type: "neumann", value: 0 };
  const problem = { initial: "(x < 0.3) + x^2", endTime: (12 * ratio) / 30 ** 2, left: end, right: end };
  const { final } = await solve(specOf(problem, 30, 12, 3, { start: "constant", tolerance: 1e-12 }), gpu);
  const mass = (final.reduce((a, b) => a + b) - (final[0] + final[30]) / 2) / 30;
  expect(Math.abs(mass - (0.3 + 1 / 3))).toBeLessThan(1e-12);
});

const WALL = {
  geometry: "cylinder",
  domain: [0.1, 0.4],
  endTime: 86_400,
  capacity: "x < 0.2 ? 2e6 : 3e4",
  diffusion: "x < 0.2 ? 1.4 : 0.04",
  initial: "x < 0.15 ? 350 : 293",
  left: { type: "robin", coefficient: 8, value: "8*293" },
  right: { type: "neumann", value: "25*(273 + 10*sin(t/13751) - u)" },
};

test.each([
  ["a step", STEP, {}, 2],
  ["noise on a fine mesh", { initial: "sign(sin(1e5*x^2))", endTime: 0.01 }, { elements: 500 }, 2],
  ["case (b)", CASE_B, {}, 2],
  ["a step, with BDF5", STEP, {}, 5],
  ["a layered pipe wall on a graded mesh", WALL, { nodes: "0.1*4^s" }, 2],
])(
  "fitted reaches 1e-10 in three sweeps of the scalar kernel, one in two-float: %s",
  async (_, problem, grid, order) => {
    const spec = specOf(problem, 60, 1300, 128, { order, coarse: "fitted", tolerance: 1e-10 });
    const { sweeps, kernel } = await expectToAgree({ ...spec, grid: { ...spec.grid, ...grid } }, gpu, 1e-10);
    expect(kernel).not.toMatch(/block/);
    expect(sweeps.double).toBe(1);
    expect(sweeps.single + sweeps.difference).toBeLessThanOrEqual(2);
  },
);
