import { LARGEST_VALUE } from "./newton.ts";
import { PairTridiagonal } from "./pair-tridiagonal.ts";
import type { OneStep } from "./runge-kutta.ts";
import { STABILITY_FUNCTIONS } from "./stability.ts";
import { imposeEnds, maxNorm, residual, type System, vectors } from "./system.ts";

/**
 * The optimised coarse propagator: u + dt P(dt A) M^-1 (M g + flux - K u), with the reaction explicit
 * and P(s) = (1 - R(s)) / s. By partial fractions P is twice the real part of one complex solve.
 */
export function optimisedStep(system: System, dt: number): OneStep {
  const [, linear, quadratic] = STABILITY_FUNCTIONS.ocp.denominator;
  // P(s) = (s + 1/quadratic) / ((s + a)^2 + b^2) = Re[(1 + i weight) / (s + a + bi)]
  const a = linear / (2 * quadratic);
  const b = Math.sqrt(1 / quadratic - a * a);
  const weight = (1 / quadratic - a) / b;
  const solver = new PairTridiagonal(system, Float64Array.of(a, -b, b, a));
  const [load, moved, real, imaginary] = vectors(system, 4);
  solver.factor(dt, [real, imaginary]);

  return (state, _from, to, out) => {
    system.forcing.values(state, to, load);
    for (let i = 0; i < load.length; i++) load[i] *= dt;
    moved.set(state);
    imposeEnds(system, moved, to);
    residual(system, load, moved, dt, to, real);
    imaginary.fill(0);
    solver.solve([real, imaginary]);
    for (let i = 0; i < moved.length; i++) moved[i] += real[i] - weight * imaginary[i];
    if (!(maxNorm(moved) < LARGEST_VALUE)) return "overflow";
    out.set(moved);
    return null;
  };
}
