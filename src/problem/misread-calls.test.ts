import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";
import { misreadCallWarnings } from "./misread-calls.ts";
import { parseSpec } from "./spec.ts";

const METHOD = { grid: { elements: 4, steps: 40 }, parareal: { stepsPerWindow: 40, order: 4 } };
const BASE = { endTime: 1, initial: 1, parameters: { L: 1, a: 2, b: 1 } };
const warningsOf = (problem) =>
  misreadCallWarnings(parseSpec({ problem: { ...BASE, ...problem }, ...METHOD }).problem);

test("u(0.5) is still the product, and the result says so", async () => {
  const problem = { ...BASE, periodic: true, reaction: "-u(0.5)" };
  const { final, warnings } = await solve({ problem, ...METHOD }, { backend: "cpu", threads: 1 });
  expect(final[0]).toBeCloseTo(Math.exp(-0.5), 7);
  expect(warnings).toEqual([
    expect.stringContaining("problem.reaction, u(0.5) is read as the product u*(0.5)"),
  ]);
});

test.each([
  ...["u(0)", "u(-1)", "u(L)", "u(L/2)", "2u (0.5)", "u[0]", "u\\left(0.5\\right)", "u^2(0.5)", "u²(0)"],
  ...[
    "u(t-1)",
    "u(t - a - b)",
    "u(t/2)",
    "u(max(t - 1, 0))",
    "u(x+0.1)",
    "u(x - a t)",
    "u(2x)",
    "u(-x)",
    "u[x]",
  ],
  ...["u(1-u) - u(0)", "sin(u(1))", "u(1 - u(t - 1))"],
])("%s is warned of", (reaction) => {
  expect(warningsOf({ reaction })).toHaveLength(1);
});

test.each([
  ...[
    "u(1-u)",
    "u(u - a)(1 - u)",
    "u(1 - x)",
    "u(a - b)",
    "u(1 + sin(t))",
    "u(x < 0.5)",
    "u(x - u)",
    "u(exp(-t))",
  ],
  ...["u*(0.5)", "u^(2)", "a(0.5) u", "x(0.5)", "(0.5)u", "sin(u)(2)", "u/(2)", "u + (1)"],
])("%s is an honest product", (reaction) => {
  expect(warningsOf({ reaction })).toEqual([]);
});

test("every species, gradient, field and side is looked at, and a shared formula once", () => {
  const species = {
    T: { capacity: "1 + Y(0)", left: { type: "neumann", value: "-T(1)" } },
    Y: { advection: "T_x(0)" },
  };
  expect(
    warningsOf({ species, diffusion: "1 + T(t - 1)" }).map((warning) => warning.split(/[ ,]/)[1]),
  ).toEqual([
    "problem.species.T.capacity",
    "problem.diffusion",
    "problem.species.T.left.value",
    "problem.species.Y.advection",
  ]);
  const domain = [
    [0, 1],
    [0, 1],
  ];
  expect(warningsOf({ domain, reaction: "u(y)", top: { type: "neumann", value: "u(x - 1)" } })).toHaveLength(
    2,
  );
});
