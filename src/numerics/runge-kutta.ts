import { invertSmall } from "./block-tridiagonal.ts";
import { add, type Effort, type Fault, FULL_EFFORT, ImplicitStep } from "./newton.ts";
import { imposeEnds, type System } from "./system.ts";
import type { Tableau } from "./tableaux.ts";

/**
 * One step of a fixed length, from `state` at `from` to `out` at `to`. `out` may be `state`; a fault leaves it alone.
 * A step that is taken again and again from nearby states can bring a `memo`, empty at first, for its stages.
 */
export type OneStep = (
  state: Float64Array,
  from: number,
  to: number,
  out: Float64Array,
  memo?: Float64Array[],
) => Fault | null;

/** If last time's stages are no good a guess, Newton may as well start afresh: it could find a stray root. */
const PASSES_FROM_MEMO = 4;

/** A fully implicit Runge-Kutta step of length `dt`. */
export function rungeKutta(
  system: System,
  { matrix, nodes }: Tableau,
  dt: number,
  effort: Effort = FULL_EFFORT,
): OneStep {
  const inverse = Float64Array.from(matrix.flat(), (entry) => 1 / entry);
  if (nodes.length > 1) invertSmall(matrix.flat(), inverse, 0);
  const step = new ImplicitStep(system, inverse, dt);
  const { changes } = step;
  const briefEffort = { ...effort, passes: PASSES_FROM_MEMO };
  return (state, from, to, out, memo) => {
    const times = nodes.map((node) => (node === 1 ? to : from + node * dt));
    for (let stage = 0; memo && stage < memo.length; stage++) changes[stage].set(memo[stage]);
    if (!memo?.length || step.solve(state, times, null, briefEffort)) {
      for (const change of changes) change.fill(0);
      const fault = step.solve(state, times, null, effort);
      if (fault) return fault;
    }
    for (let stage = 0; memo && stage < changes.length; stage++) {
      memo[stage] ??= new Float64Array(system.nodes);
      memo[stage].set(changes[stage]);
    }
    add(state, changes[nodes.length - 1], out);
    imposeEnds(system, out, to);
    return null;
  };
}
