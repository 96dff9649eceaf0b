import { invertSmall } from "../numerics/invert-small.ts";
import type { Tableau } from "../numerics/tableaux.ts";
import { add } from "../numerics/vectors.ts";
import type { Discretisation } from "../space/discretisation.ts";
import type { Work } from "../work.ts";
import { type Effort, type Fault, FULL_EFFORT, ImplicitStep } from "./newton.ts";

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
) => Work<Fault | null>;

/** If last time's stages are no good a guess, Newton may as well start afresh: it could find a stray root. */
const PASSES_FROM_MEMO = 4;
/** The shares of a step through which its root is followed, and the passes after which that root counts as lost. */
const CONTINUATION_SHARES = [1 / 256, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2];
const PASSES_IN_CONTINUATION = 16;

/** A fully implicit Runge-Kutta step of length `dt`. */
export function rungeKutta(
  space: Discretisation,
  { matrix, abscissae }: Tableau,
  dt: number,
  effort: Effort = FULL_EFFORT,
): OneStep {
  const inverse = Float64Array.from(matrix.flat(), (entry) => 1 / entry);
  if (abscissae.length > 1) invertSmall(matrix.flat(), inverse, 0);
  const step = new ImplicitStep(space, inverse, dt);
  const { offsets } = step;
  const briefEffort = { ...effort, passes: PASSES_FROM_MEMO };
  let shorter: ImplicitStep[] | undefined;

  /** Follows the root from a short step to the whole one. From a cold start, a stiff reaction can make Newton wander. */
  function* solveByContinuation(state: Float64Array, times: number[]): Work<boolean> {
    shorter ??= CONTINUATION_SHARES.map((share) => new ImplicitStep(space, inverse, share * dt));
    let guess: Float64Array[] | undefined;
    for (const next of [...shorter, step]) {
      for (const [stage, offset] of next.offsets.entries()) {
        if (guess) offset.set(guess[stage]);
        else offset.fill(0);
      }
      if (yield* next.solveInParts(state, times, null, { ...effort, passes: PASSES_IN_CONTINUATION }))
        return false;
      guess = next.offsets;
    }
    return true;
  }

  return function* (state, from, to, out, memo) {
    const times = abscissae.map((share) => (share === 1 ? to : from + share * dt));
    for (let stage = 0; memo && stage < memo.length; stage++) offsets[stage].set(memo[stage]);
    if (!memo?.length || (yield* step.solveInParts(state, times, null, briefEffort))) {
      for (const offset of offsets) offset.fill(0);
      const fault = yield* step.solveInParts(state, times, null, effort);
      const isLost = fault === "newton" || fault === "strayed";
      if (fault && !(isLost && effort.persists && (yield* solveByContinuation(state, times)))) return fault;
    }
    for (let stage = 0; memo && stage < offsets.length; stage++) {
      memo[stage] ??= new Float64Array(space.size);
      memo[stage].set(offsets[stage]);
    }
    add(state, offsets[abscissae.length - 1], out);
    space.imposeDirichlet(out, to);
    return null;
  };
}
