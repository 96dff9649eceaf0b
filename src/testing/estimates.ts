import { expect } from "vitest";
import { solve } from "../run/solve.ts";

const CPU = { backend: "cpu", threads: 1 };
const INSULATED = { type: "neumann", value: 0 };

/** Each has an exact solution. */
export const PROBLEMS = {
  heat: { endTime: 0.1, initial: "sin(pi x)", exact: "exp(-pi^2 t) sin(pi x)" },
  ring: {
    periodic: true,
    endTime: 0.3,
    diffusion: 0.2,
    advection: 0.5,
    initial: "cos(2pi x)",
    exact: "exp(-0.8 pi^2 t) cos(2pi (x - t/2))",
  },
  sphere: {
    geometry: "sphere",
    endTime: 0.1,
    initial: "x > 0 ? sin(pi x)/x : pi",
    exact: "exp(-pi^2 t) (x > 0 ? sin(pi x)/x : pi)",
  },
  system: {
    endTime: 0.5,
    diffusion: 0.2,
    left: INSULATED,
    right: INSULATED,
    species: {
      a: { initial: "cos(pi x)", reaction: "-3b", exact: "exp(-0.2 pi^2 t) cos(3t) cos(pi x)" },
      b: { initial: "0", reaction: "3a", exact: "exp(-0.2 pi^2 t) sin(3t) cos(pi x)" },
    },
  },
  front: {
    domain: [-6, 10],
    endTime: 2,
    initial: "(1 + exp(x/sqrt(6)))^-2",
    reaction: "u (1 - u)",
    exact: "(1 + exp(x/sqrt(6) - 5t/6))^-2",
    left: { value: "(1 + exp(-6/sqrt(6) - 5t/6))^-2" },
    right: { value: "(1 + exp(10/sqrt(6) - 5t/6))^-2" },
  },
};

/** Both schemes are exact for a solution that is linear in x, so all of its error is the step's. */
export const LINEAR_IN_X = {
  endTime: 1,
  initial: "1 + x",
  source: "-5 sin(5t) (1 + x)",
  exact: "cos(5t) (1 + x)",
  left: { value: "cos(5t)" },
  right: { value: "2 cos(5t)" },
};

export function run(problem, grid, parareal = {}, options = { estimate: true }) {
  const method = { stepsPerWindow: Math.ceil(grid.steps / 3), tolerance: 0, ...parareal };
  return solve({ problem, grid, parareal: method }, { ...CPU, ...options });
}

export function expectWithin(factor, estimate, truth) {
  expect(Math.abs(Math.log(estimate / truth))).toBeLessThan(Math.log(factor));
}
