import fc from "fast-check";
import { expect } from "vitest";
import { solve } from "../run/solve.ts";
import { planeSpec, randomPlaneSpecs } from "./planes.ts";
import { prepareSweeps } from "./sweeps.ts";
import { expectSystemToAgree } from "./system-sweeps.ts";

export const BOX = "1 + (abs(x - 0.5) < 0.21)*(abs(y - 0.4) < 0.31)";

/** On the unit square, with no starting steps unless `method` asks for them. */
export function squareSpec(problem, elements, steps, stepsPerWindow, method = {}) {
  return planeSpec(problem, { elements, steps }, { stepsPerWindow, start: "constant", ...method });
}

/** Sweeps of random planes are those of the plain sweeper. Each draw has new shaders, which take a while to compile. */
export function expectRandomPlanesToAgree(draws, mostSpecies) {
  const property = fc.asyncProperty(randomPlaneSpecs(mostSpecies, 20), async (spec) => {
    fc.pre((await prepareSweeps(spec, undefined, () => 1).stepPlainly()).failed.length === 0);
    await expectSystemToAgree(spec, { picture: { columns: 5, rows: 20 } });
  });
  return fc.assert(property, { seed: 15, numRuns: draws, endOnFailure: true });
}

export const SIDE_KINDS = ["dirichlet", "neumann", "robin", "periodic"];

/** A factor of an exact solution, with its two derivatives: as text in `z`, and as a function. */
const WAVE = {
  texts: ["(2 + sin(2*pi*z + 1))", "2*pi*cos(2*pi*z + 1)", "(-4*pi^2*sin(2*pi*z + 1))"],
  at: (z) => 2 + Math.sin(2 * Math.PI * z + 1),
};
/** The mesh makes no error on these two. */
const PARABOLA = { texts: ["(1 + z + z^2)", "(1 + 2*z)", "2"], at: (z) => 1 + z + z * z };
const CONSTANT = { texts: ["1", "0", "0"], at: () => 1 };

/** The largest error at t = 1 of one window on the GPU, where u = g(t) X(x) Y(y) and g(0) = 1, with a kind of side for x and for y. */
async function errorOf(kinds, [g, slope, last], factors, elements, steps, order) {
  const [X, Y] = factors.map(({ texts }, d) => texts.map((text) => text.replaceAll("z", "xy"[d])));
  const u = `${g}*${X[0]}*${Y[0]}`;
  const problem = {
    exact: u,
    initial: `${X[0]}*${Y[0]}`,
    periodic: ["x", "y"].filter((_, d) => kinds[d] === "periodic").reduce((a, b) => (a ? true : b), false),
    diffusion: 0.1,
    source: `${slope}*${X[0]}*${Y[0]} - 0.1*${g}*(${X[2]}*${Y[0]} + ${X[0]}*${Y[2]})`,
  };
  for (const [index, name] of ["left", "right", "bottom", "top"].entries()) {
    const type = kinds[index >> 1];
    const inflow = `${index % 2 ? 0.1 : -0.1}*${g}*${index < 2 ? `${X[1]}*${Y[0]}` : `${X[0]}*${Y[1]}`}`;
    if (type === "dirichlet") problem[name] = { type, value: u };
    if (type === "neumann") problem[name] = { type, value: inflow };
    if (type === "robin") problem[name] = { type, value: `${inflow} + 2*${u}`, coefficient: 2 };
  }
  const spec = squareSpec(problem, elements, steps, steps, { order, start: "exact" });
  const { x, y, final } = await solve(spec, { backend: "gpu", precision: "double" });
  const exact = y.flatMap((atY) => x.map((atX) => last * factors[0].at(atX) * factors[1].at(atY)));
  return Math.max(...final.map((value, node) => Math.abs(value - exact[node])));
}

export async function expectOrderInSpace(kinds) {
  const errorOn = (elements) => errorOf(kinds, ["(1 + t)", "1", 2], [WAVE, WAVE], elements, 4, 2);
  expect(Math.log2((await errorOn(16)) / (await errorOn(32)))).toBeCloseTo(2, 1);
}

export async function expectOrderInTime(kinds, order) {
  const factors = kinds.map((kind) => (kind === "periodic" ? CONSTANT : PARABOLA));
  const errorIn = (steps) => errorOf(kinds, ["exp(t)", "exp(t)", Math.E], factors, 4, steps, order);
  expect(Math.abs(Math.log2((await errorIn(20)) / (await errorIn(40))) - order)).toBeLessThan(0.2);
}
