import fc from "fast-check";

const end = fc.constantFrom(
  { type: "dirichlet", value: 0 },
  { type: "dirichlet", value: "1 + sin(5*t)" },
  { type: "neumann", value: 0 },
  { type: "neumann", value: "cos(3*t)" },
  { type: "robin", value: 1, coefficient: 4 },
);

/** Small runs over the whole equation and every choice of the method. */
export const randomSpecs = fc
  .record({
    problem: fc.record({
      endTime: fc.constantFrom(0.05, 1, 6),
      initial: fc.constantFrom("x < 0.5", "sin(pi*x)", "exp(-40*(x - 0.3)^2)", "1"),
      diffusion: fc.constantFrom(1, 0.01, "0.05 + x", "x < 0.5 ? 1 : 0.02"),
      advection: fc.constantFrom(0, 0, 0.5, "-x"),
      reaction: fc.constantFrom(0, 0, "-3*u", "u*sin(t)", "u*(1 - abs(u))", "2*(u - u^3)"),
      source: fc.constantFrom(0, "sin(pi*x)*cos(4*t)", "sin(3*x*t)"),
      left: end,
      right: end,
    }),
    grid: fc.record({
      elements: fc.integer({ min: 2, max: 60 }),
      steps: fc.integer({ min: 60, max: 500 }),
      scheme: fc.constantFrom("fem", "fd"),
    }),
    parareal: fc.record({
      stepsPerWindow: fc.integer({ min: 6, max: 40 }),
      order: fc.integer({ min: 1, max: 6 }),
      coarse: fc.constantFrom("euler", "lobatto2", "lobatto2x2", "ocp"),
      update: fc.constantFrom("I", "II", "mixed"),
      guess: fc.constantFrom("staggered", "coarse", "initial"),
      start: fc.constantFrom("runge-kutta", "constant"),
      tolerance: fc.constantFrom(1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12),
    }),
  })
  .map((spec) => structuredClone(spec));
