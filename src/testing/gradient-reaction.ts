import { expect } from "vitest";
import { solve } from "../run/solve.ts";

/** By the Cole-Hopf transform, the logarithm of a solution of the heat equation obeys u_t = u_xx + u_x^2. */
const EXACT = "log(2 + exp(-pi^2 t) cos(pi x))";

/** The error of a reaction with a gradient falls with the square of the spacing. */
export async function expectSecondOrder(options, scheme) {
  const errors = [];
  for (const elements of [16, 32]) {
    const ends = { left: { type: "neumann" }, right: { value: "log(2 - exp(-pi^2 t))" } };
    // The other terms cancel, and stay at the nodes.
    const problem = {
      ...ends,
      endTime: 0.1,
      initial: "log(2 + cos(pi x))",
      exact: EXACT,
      reaction: "u_x^2 - u",
      source: EXACT,
    };
    const spec = {
      problem,
      grid: { elements, steps: 80, scheme },
      parareal: { stepsPerWindow: 10, order: 4 },
    };
    const result = await solve(spec, options);
    expect(result).toMatchObject({ status: "converged", backend: options.backend });
    expect(result.kernel).not.toBe("plain stepping");
    errors.push(result.exactError);
  }
  expect(errors[1]).toBeLessThan(2e-4);
  expect(errors[0] / errors[1]).toBeCloseTo(4, 0);
}
