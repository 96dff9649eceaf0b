import { expect, test } from "vitest";
import { isPlane } from "../problem/plane.ts";
import { presets } from "../problem/presets.ts";
import { solve } from "../run/solve.ts";
import { specOf } from "../testing/accuracy.ts";

const run = (spec) => solve(spec, { backend: "cpu", reference: true });
const withCoarse = (spec, coarse) => ({ ...spec, parareal: { ...spec.parareal, coarse } });
const errorOf = ({ iterations, scale }) => iterations.at(-1).error / scale;
const PULSE = { initial: "exp(-100*(x - 0.3)^2)", right: { type: "neumann" } };

test.each(
  Object.entries(presets).filter(
    ([, { problem, grid }]) => !isPlane(problem) && grid.elements * grid.steps <= 2 ** 19,
  ),
)("the preset %s takes no more iterations than with lobatto2", async (_, spec) => {
  const fitted = await run(withCoarse(spec, "fitted"));
  const lobatto = await solve(withCoarse(spec, "lobatto2"), { backend: "cpu" });
  expect(fitted.status).toBe("converged");
  expect(errorOf(fitted)).toBeLessThan(10 * fitted.spec.parareal.tolerance);
  expect(fitted.iterations.length).toBeLessThanOrEqual(lobatto.iterations.length);
});

test.each([
  ["mild advection", { ...PULSE, diffusion: 0.05, advection: 1 }],
  ["a growing reaction", { ...PULSE, diffusion: 0.01, reaction: "30*u" }],
  ["an end that feeds itself", { ...PULSE, left: { type: "robin", coefficient: -3 } }],
  ["a ring", { initial: "x < 0.3", periodic: true, diffusion: 0.1 }],
  ["a layered sphere", { initial: "x < 0.3", geometry: "sphere", capacity: "1 + 5*(x > 0.5)" }],
])("its contour is made to hold %s", async (_, problem) => {
  const result = await run(specOf(problem, 50, 1600, 100, { coarse: "fitted" }));
  expect(result.warnings).toEqual([]);
  expect(result.iterations.length - 1).toBeLessThanOrEqual(3);
  expect(errorOf(result)).toBeLessThan(1e-10);
});

test.each([
  ["advection", specOf({ ...PULSE, diffusion: 0.002, advection: 1 }, 300, 640, 40)],
  ["growth", specOf({ ...PULSE, reaction: "150*u" }, 20, 2000, 500)],
  ["windows of 53 steps", specOf(PULSE, 20, 400, 40, { order: 6 })],
])("it gives way to Lobatto steps, and says so: %s", async (cause, spec) => {
  const result = await run(withCoarse(spec, "fitted"));
  expect(result.warnings.join()).toMatch(new RegExp(`replaced by lobatto2 .*${cause}`));
  expect(result.status).toBe("converged");
  expect(errorOf(result)).toBeLessThan(1e-9);
});

test("a window whose reaction outgrows the contour in mid-run is named, and the run converges", async () => {
  const problem = { ...PULSE, diffusion: 0.01, reaction: "400*(t > 0.5)*u*(1 - u)*(u - 0.1)" };
  const result = await run(specOf(problem, 40, 4000, 1000, { coarse: "fitted" }));
  expect(result.warnings.join()).toMatch(/In some windows .* growth/);
  expect(errorOf(result)).toBeLessThan(1e-9);
});
