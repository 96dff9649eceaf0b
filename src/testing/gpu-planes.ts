import fc from "fast-check";
import { expect } from "vitest";
import { solve } from "../solve.ts";

const INSULATED = { type: "neumann", value: "0" };
export const CLOSED = { left: INSULATED, right: INSULATED, bottom: INSULATED, top: INSULATED };
export const BOX = "1 + (abs(x - 0.5) < 0.21)*(abs(y - 0.4) < 0.31)";

/** On the unit square, with no starting steps unless `method` asks for them. */
export function squareSpec(problem, elements, steps, stepsPerWindow, method = {}) {
  return {
    problem: {
      domain: [
        [0, 1],
        [0, 1],
      ],
      endTime: 1,
      ...problem,
    },
    grid: { elements, steps },
    parareal: { stepsPerWindow, start: "constant", ...method },
  };
}

const side = fc.constantFrom(
  { type: "dirichlet", value: "1 + x*y*sin(3*t)" },
  { type: "neumann", value: "cos(x - y + t)" },
  { type: "robin", value: "1 + x", coefficient: 2 },
  { type: "neumann", value: "(1 - u^3)/10" },
  INSULATED,
);

const species = (other) =>
  fc.record({
    initial: fc.constantFrom(BOX, "1 + cos(5*x + 2*y)/2"),
    diffusion: fc.constantFrom(0, 0.003, 0.1, 4),
    reaction: fc.constantFrom("0", `-2*${other}`, `u*(1 - ${other})`, `x/(2 + ${other}^2) - t*u`),
    source: fc.constantFrom("0", "y*sin(4*t)", "abs(x - t*y)"),
    left: side,
    right: side,
    bottom: side,
    top: side,
  });

/** Small planes with one or two species, any sides, any order, and windows of unequal length. */
export const randomPlaneSpecs = fc
  .record({
    species: fc.oneof(fc.record({ u: species("u") }), fc.record({ u: species("v"), v: species("u") })),
    periodic: fc.constantFrom(false, false, "x", "y", true),
    elements: fc.tuple(fc.integer({ min: 2, max: 22 }), fc.integer({ min: 2, max: 14 })),
    order: fc.integer({ min: 1, max: 6 }),
    steps: fc.integer({ min: 20, max: 30 }),
  })
  .map(({ species, periodic, elements, order, steps }) => {
    const joined = [
      ...(periodic === true || periodic === "x" ? ["left", "right"] : []),
      ...(periodic === true || periodic === "y" ? ["bottom", "top"] : []),
    ];
    const open = Object.entries(species).map(([name, own]) => [
      name,
      Object.fromEntries(Object.entries(own).filter(([field]) => !joined.includes(field))),
    ]);
    const problem = { endTime: 0.2, periodic, species: Object.fromEntries(open) };
    return squareSpec(problem, elements, steps, 9, { order });
  });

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
