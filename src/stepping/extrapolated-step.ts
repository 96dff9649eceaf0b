import { BACKWARD_EULER } from "../numerics/tableaux.ts";
import { addMultiple, combine, vectors } from "../numerics/vectors.ts";
import type { Discretisation } from "../space/discretisation.ts";
import { type OneStep, rungeKutta } from "./runge-kutta.ts";

/** Backward Euler in 1, 2, ... `order` parts, extrapolated to parts of no length. It needs real solves only. */
export function extrapolatedStep(space: Discretisation, order: number, dt: number): OneStep {
  const counts = Array.from({ length: order }, (_, index) => index + 1);
  const columns = counts.map((parts) => ({
    parts,
    step: rungeKutta(space, BACKWARD_EULER, dt / parts),
    weight: counts.reduce(
      (product, other) => (other === parts ? product : (product * parts) / (parts - other)),
      1,
    ),
  }));
  const [result, change] = vectors(space.size, 2);

  return function* (state, from, to, out) {
    change.fill(0);
    for (const { parts, step, weight } of columns) {
      result.set(state);
      for (let part = 1; part <= parts; part++) {
        const end = part === parts ? to : from + (part * dt) / parts;
        const fault = yield* step(result, end - dt / parts, end, result);
        if (fault) return fault;
      }
      // The weights are large and of both signs, so they multiply changes and not states.
      addMultiple(result, -1, state);
      addMultiple(change, weight, result);
    }
    combine(1, state, 1, change, out);
    space.imposeDirichlet(out, to);
    return null;
  };
}
