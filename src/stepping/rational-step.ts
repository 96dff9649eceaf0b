import { complexWeights } from "../numerics/complex.ts";
import { combine as combinePolynomials } from "../numerics/polynomial.ts";
import { sectionsOf } from "../numerics/sections.ts";
import { phiNumerators, type RationalFunction } from "../numerics/stability.ts";
import { add, addMultiple, combine, sumOfMagnitudes, vectors } from "../numerics/vectors.ts";
import type { Discretisation, Stage } from "../space/discretisation.ts";
import { LARGEST_VALUE } from "./newton.ts";
import type { OneStep } from "./runge-kutta.ts";

/**
 * A linearly implicit (Rosenbrock) step with any stability function R. With s for -dt times the Jacobian in
 * mid-step, and f_0 and f_1 for u' at the incoming state and the step's two times, it is
 *
 *     u + dt P(s) f_0 + dt Q(s) (f_1 - f_0)        P = (1 - R) / s,  Q = (1 - P) / s
 *
 * It costs one complex solve for each real pole or pair, and is of second order if R is.
 */
export function rationalStep(space: Discretisation, stability: RationalFunction, dt: number): OneStep {
  const [P, Q] = phiNumerators(stability);
  const sections = sectionsOf([combinePolynomials(P, -1, Q), Q], stability.denominator);
  const solvers = sections.map(({ shift }) => space.stageSolver(complexWeights(shift), dt));
  const [start, end, middle, change, early, late, carried, real, imaginary] = vectors(space.size, 9);
  let isFactored = false;

  return function* (state, from, to, out) {
    const withBoundary = (copy: Float64Array, time: number): Stage => {
      copy.set(state);
      space.imposeDirichlet(copy, time);
      return { state: copy, change, time };
    };
    const stages = [withBoundary(start, from), withBoundary(end, to), withBoundary(middle, (from + to) / 2)];
    // Only the boundary values differ, and the mass passes their change on to their neighbours.
    combine(1, end, -1, start, change);
    space.residual(stages[0], dt, early);
    space.residual(stages[1], dt, late);
    if (!isFactored) for (const solver of solvers) yield* solver.factorInParts([stages[2], stages[2]]);
    isFactored = space.hasFixedJacobian;

    for (const [k, { weights, carry }] of sections.entries()) {
      // Over no time, a residual is -M change.
      if (k > 0) space.residual({ ...stages[2], change: real }, 0, carried);
      for (const [part, values] of [real, imaginary].entries()) {
        combine(weights[0][part], early, weights[1][part], late, values);
        if (k > 0) addMultiple(values, -carry[part], carried);
      }
      yield* solvers[k].solveInParts([real, imaginary]);
      yield space.size;
    }
    const total = sumOfMagnitudes(real) + sumOfMagnitudes(end);
    if (!(total < LARGEST_VALUE)) return Number.isNaN(total) ? "non-finite" : "overflow";
    add(end, real, out);
    space.imposeDirichlet(out, to);
    return null;
  };
}
