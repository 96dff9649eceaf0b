import { expect } from "vitest";
import { solve } from "../run/solve.ts";

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const gap = (a, b) => largest(a.map((value, i) => value - b[i]));

export function specOf(problem, elements, steps, stepsPerWindow, parareal = {}, scheme = "fem") {
  return {
    problem: { endTime: 1, ...problem },
    grid: { elements, steps, scheme },
    parareal: { stepsPerWindow, ...parareal },
  };
}

/** The run converges, to within `bound` of sequential float64 stepping, relative to the solution's size. */
export async function expectToAgree(spec, options, bound = 1e-11) {
  const tolerance = options.precision === "single" ? 5e-7 : bound / 10;
  const result = await solve(
    { ...spec, parareal: { tolerance, ...spec.parareal } },
    { ...options, reference: true },
  );
  expect(result.backend).toBe(options.backend);
  expect(result.status).toBe("converged");
  expect(result.scale).toBeGreaterThan(0);
  expect(result.iterations.at(-1).error / result.scale).toBeLessThan(bound);
  return result;
}

/** Every term of the equation at once, with ends that vary in time. */
export const EVERYTHING = {
  initial: "1 + sin(3*x)",
  diffusion: "0.1 + 0.2*(x > 0.4)",
  advection: "0.3 - x",
  reaction: "u*(1 - u)",
  source: "x*cos(2*t)",
  left: { type: "dirichlet", value: "1 + sin(4*t)" },
  right: { type: "robin", value: "t", coefficient: 1.5 },
};
