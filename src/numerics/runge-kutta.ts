import { invertSmall } from "./block-tridiagonal.ts";
import { type Fault, ImplicitStep } from "./newton.ts";
import { imposeEnds, type System } from "./system.ts";
import type { Tableau } from "./tableaux.ts";

/** One step of a fixed length, from `state` at `from` to `out` at `to`. `out` may be `state`; a fault leaves it alone. */
export type OneStep = (state: Float64Array, from: number, to: number, out: Float64Array) => Fault | null;

/** A fully implicit Runge-Kutta step of length `dt`. */
export function rungeKutta(system: System, { matrix, nodes }: Tableau, dt: number): OneStep {
  const inverse = Float64Array.from(matrix.flat(), (entry) => 1 / entry);
  if (nodes.length > 1) invertSmall(matrix.flat(), inverse, 0);
  const step = new ImplicitStep(system, inverse, dt);
  const result = step.changes[nodes.length - 1];
  return (state, from, to, out) => {
    for (const change of step.changes) change.fill(0);
    const times = nodes.map((node) => (node === 1 ? to : from + node * dt));
    const fault = step.solve(state, times, null);
    if (fault) return fault;
    for (let i = 0; i < out.length; i++) out[i] = state[i] + result[i];
    imposeEnds(system, out, to);
    return null;
  };
}
