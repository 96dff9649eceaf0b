import { addMultiple, vectors } from "../numerics/vectors.ts";
import type { Discretisation } from "../space/discretisation.ts";
import { finish } from "../work.ts";
import { isIllPosed, solveBdfStep } from "./bdf-stepper.ts";
import { ImplicitStep } from "./newton.ts";
import type { StepFormula } from "./step-formula.ts";

/** How many changes a `VariableStepper` remembers: enough to estimate BDF6's error. */
export const KEPT_CHANGES = 6;

/** One trajectory, whose every step has a formula of its own and may be dropped after it has been tried. */
export interface VariableStepper {
  /** For the result's `kernel`. */
  readonly name: string;
  /** Of a step, in arithmetic operations. */
  readonly stepCost: number;
  readonly state: Float64Array;
  /** What `attempt` and `compare` read, which the caller fills in. They may be a kernel's own memory. */
  readonly formula: StepFormula;
  readonly prediction: Float64Array;
  /** Solves for the step that ends at `time`, and returns whether that succeeded. */
  attempt(time: number): boolean;
  /**
   * Of some entries in the step that was last attempted, gives the largest distance of the change from the one that
   * `prediction` makes of the earlier changes, and then the least and the greatest of the new values. They last until the next call.
   */
  compare(from: number, to: number): Float64Array;
  accept(): void;
}

/** In arithmetic operations an entry. */
const PLAIN_COST = 2000;

/** A `VariableStepper` for any discretisation, with no generated kernel. */
export function plainVariableStepper(space: Discretisation): VariableStepper {
  const [state, change, memory] = vectors(space.size, 3);
  const differences = vectors(space.size, KEPT_CHANGES);
  const weights = new Float64Array(KEPT_CHANGES + 1);
  const [guess, prediction] = vectors(KEPT_CHANGES, 2);
  const reached = state.slice();
  return {
    name: "plain stepping",
    stepCost: PLAIN_COST * space.size,
    state,
    formula: { weights, guess, tolerance: new Float64Array(1) },
    prediction,
    attempt(time) {
      const implicit = new ImplicitStep(space, Float64Array.of(1), 1 / weights[0], space.plain);
      memory.fill(0);
      for (const [k, difference] of differences.entries()) {
        addMultiple(memory, weights[k + 1] / weights[0], difference);
        addMultiple(implicit.offsets[0], guess[k], difference);
      }
      if (finish(solveBdfStep(space, implicit, state, time, memory))) return false;
      change.set(implicit.offsets[0]);
      reached.set(state);
      addMultiple(reached, 1, change);
      space.imposeDirichlet(reached, time);
      return !isIllPosed(space, reached, time);
    },
    compare(from, to) {
      const out = Float64Array.of(0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY);
      for (let i = from; i < to; i++) {
        const deviation = differences.reduce(
          (rest, difference, k) => rest - prediction[k] * difference[i],
          change[i],
        );
        const value = state[i] + change[i];
        out.set([Math.max(out[0], Math.abs(deviation)), Math.min(out[1], value), Math.max(out[2], value)]);
      }
      return out;
    },
    accept() {
      state.set(reached);
      for (let k = differences.length - 1; k >= 0; k--) differences[k].set(differences[k - 1] ?? change);
    },
  };
}
