import { complexWeights, partialFraction } from "../numerics/complex.ts";
import { STABILITY_FUNCTIONS } from "../numerics/stability.ts";
import { add, combine, sumOfMagnitudes, vectors } from "../numerics/vectors.ts";
import type { Discretisation } from "../space/discretisation.ts";
import { LARGEST_VALUE } from "./newton.ts";
import type { OneStep } from "./runge-kutta.ts";

/**
 * The optimised coarse propagator: u + dt P(dt A) u', with P(s) = (1 - R(s)) / s and A the transport's
 * part of the Jacobian, so that the reaction is explicit. By partial fractions P is one complex solve.
 */
export function optimisedStep(space: Discretisation, dt: number): OneStep {
  const { denominator } = STABILITY_FUNCTIONS.ocp;
  const { shift, weight } = partialFraction({ numerator: [1, denominator[2]], denominator });
  const solver = space.stageSolver(complexWeights(shift), dt, "transport");
  const [start, change, real, imaginary] = vectors(space.size, 4);

  return function* (state, _from, to, out) {
    const stage = { state: start, change, time: to };
    start.set(state);
    space.imposeDirichlet(start, to);
    space.residual(stage, dt, real);
    imaginary.fill(0);
    yield* solver.factorInParts([stage, stage]);
    yield* solver.solveInParts([real, imaginary]);
    combine(weight[0], real, -weight[1], imaginary, real);
    if (!(sumOfMagnitudes(real) < LARGEST_VALUE)) return "overflow";
    add(start, real, out);
    return null;
  };
}
