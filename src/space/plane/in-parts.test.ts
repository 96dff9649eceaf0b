import { expect, test } from "vitest";
import { STABILITY_FUNCTIONS } from "../../numerics/stability.ts";
import { parseSpec } from "../../problem/spec.ts";
import { INSULATED_SIDES, planeSpec } from "../../testing/planes.ts";
import { finish } from "../../work.ts";
import { Plane } from "./plane.ts";

const planeOf = (problem, elements) => new Plane(parseSpec(planeSpec(problem, { elements })));
const splitStep = (plane, out) =>
  plane.splitStep(STABILITY_FUNCTIONS.euler, 0.1)(plane.initialState(), 0, 0.1, out);

test.each([
  ["the spectrum", (plane) => plane.spectrumInParts(plane.initialState(), 0)],
  ["a split step", (plane) => splitStep(plane, new Float64Array(plane.size))],
])("%s of a large plane comes in many small parts", (_, start) => {
  const species = { a: { reaction: "a*(1 - a - b)" }, b: { reaction: "b*(1 - a - b)" } };
  const parts = [...start(planeOf({ species }, 255))];
  expect(Math.max(...parts)).toBeLessThan(parts.reduce((sum, part) => sum + part) / 8);
});

test("the spectrum covers every part, and leaves out the Dirichlet nodes", () => {
  const plane = planeOf({ initial: "x*y", reaction: "(3*x*y + t)*u - 9*(1 - x)*(1 - y)*u" }, 100);
  const { growth, decay, peakGrowth } = plane.spectrumAt(plane.initialState(), 1);
  const [large, small] = [0.99 ** 2, 0.01 ** 2];
  expect(growth).toBeCloseTo(3 * large + 1 - 9 * small, 12);
  expect(peakGrowth).toBe(growth);
  expect(decay).toBeCloseTo(9 * large - 3 * small - 1, 12);
});

test("a split step gives each row its two half steps of the reaction", () => {
  const plane = planeOf({ ...INSULATED_SIDES, initial: 1, reaction: "-4*u" }, 100);
  const out = new Float64Array(plane.size);
  finish(splitStep(plane, out));
  for (const extreme of [Math.min(...out), Math.max(...out)]) expect(extreme).toBeCloseTo(1 / 1.2 ** 2, 10);
});
