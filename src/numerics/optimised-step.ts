import { type Complex, ComplexTridiagonal, partialFraction } from "./complex-tridiagonal.ts";
import { LARGEST_VALUE } from "./newton.ts";
import type { OneStep } from "./runge-kutta.ts";
import { STABILITY_FUNCTIONS } from "./stability.ts";
import { imposeEnds, residual, type System, vectors } from "./system.ts";

/**
 * The optimised coarse propagator: u + dt P(dt A) M^-1 (M g + flux - K u), with the reaction explicit
 * and P(s) = (1 - R(s)) / s. By partial fractions P is the real part of one complex solve.
 */
export function optimisedStep(system: System, dt: number): OneStep {
  const { denominator } = STABILITY_FUNCTIONS.ocp;
  const { shift, weight } = partialFraction({ numerator: [1, denominator[2]], denominator });
  const solver = new ComplexTridiagonal(system, shift);
  const [load, moved, real, imaginary] = vectors(system, 4);
  solver.factor(dt, [real]);

  return (state, _from, to, out) => {
    system.forcing.values(state, to, load);
    scale(load, dt);
    moved.set(state);
    imposeEnds(system, moved, to);
    residual(system, load, moved, dt, to, real);
    imaginary.fill(0);
    solver.solve([real, imaginary]);
    if (!(addRealPart(moved, weight, real, imaginary) < LARGEST_VALUE)) return "overflow";
    out.set(moved);
    return null;
  };
}

function scale(values: Float64Array, factor: number): void {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

/** Returns the sum of the results' magnitudes. */
function addRealPart(
  target: Float64Array,
  weight: Complex,
  real: Float64Array,
  imaginary: Float64Array,
): number {
  const [weightRe, weightIm] = weight;
  let size = 0;
  for (let i = 0; i < target.length; i++) {
    const value = target[i] + (weightRe * real[i] - weightIm * imaginary[i]);
    target[i] = value;
    size += Math.abs(value);
  }
  return size;
}
