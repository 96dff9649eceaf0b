import { bdfFormula } from "../numerics/bdf.ts";
import { addMultiple, maxNorm, vectors } from "../numerics/vectors.ts";
import type { Discretisation } from "../space/discretisation.ts";
import { finish, type Work } from "../work.ts";
import { type Effort, type Fault, FULL_EFFORT, ImplicitStep } from "./newton.ts";

/** For a last attempt, where whole corrections have overshot. */
const SEARCHING: Effort = { ...FULL_EFFORT, searchesLine: true };

/** BDF steps of one trajectory, kept as its newest state and the differences behind it. */
export class BdfStepper {
  readonly state: Float64Array;
  private readonly space: Discretisation;
  private readonly weights: readonly number[];
  private readonly implicit: ImplicitStep;
  private readonly differences: Float64Array[];
  private readonly memory: Float64Array;

  constructor(space: Discretisation, order: number, timeStep: number) {
    const { weights, denominator } = bdfFormula(order);
    this.space = space;
    this.weights = weights;
    this.implicit = new ImplicitStep(space, Float64Array.of(weights[0]), denominator * timeStep, space.plain);
    this.differences = vectors(space.size, order - 1);
    [this.state, this.memory] = vectors(space.size, 2);
  }

  /** Takes `order` states, the newest first, one after another in `levels`. */
  load(levels: Float64Array): void {
    const { size } = this.space;
    this.state.set(levels.subarray(0, size));
    this.differences.forEach((difference, level) => {
      for (let i = 0, at = level * size; i < size; i++, at++) difference[i] = levels[at] - levels[at + size];
    });
  }

  store(levels: Float64Array): void {
    const { size } = this.space;
    levels.set(this.state);
    this.differences.forEach((difference, level) => {
      for (let i = 0, at = level * size; i < size; i++, at++) levels[at + size] = levels[at] - difference[i];
    });
  }

  /** The state after so many more changes like the last. */
  extrapolate(steps: number): Float64Array {
    const ahead = this.state.slice();
    if (this.differences.length > 0) addMultiple(ahead, steps, this.differences[0]);
    return ahead;
  }

  /** One step, ending at `time`. A fault leaves the trajectory as it was. */
  step(time: number): Fault | null {
    return finish(this.stepInParts(time));
  }

  *stepInParts(time: number): Work<Fault | null> {
    const { space, state, differences, memory, implicit } = this;
    const [change] = implicit.offsets;
    memory.fill(0);
    for (let level = 0; level < differences.length; level++) {
      addMultiple(memory, this.weights[level + 1], differences[level]);
    }

    if (differences.length === 0 || !(yield* this.solveFromGuess(time))) {
      change.fill(0);
      const fault = yield* solveBdfStep(space, implicit, state, time, memory);
      const isLost = fault === "newton" || fault === "strayed";
      if (isLost) change.fill(0);
      if (fault && (!isLost || (yield* solveBdfStep(space, implicit, state, time, memory, SEARCHING))))
        return fault;
    }
    for (let i = 0; i < state.length; i++) state[i] += change[i];
    space.imposeDirichlet(state, time);
    const oldest = differences.pop();
    if (oldest) {
      oldest.set(change);
      differences.unshift(oldest);
    }
    return null;
  }

  /**
   * Whether extrapolation leads to a root that can be trusted. It can overshoot out of a formula's domain, or on to
   * an unstable root, such as a negative temperature under u^4. The old state does neither.
   */
  private *solveFromGuess(time: number): Work<boolean> {
    const { space, implicit } = this;
    implicit.offsets[0].set(this.differences[0]);
    if (yield* solveBdfStep(space, implicit, this.state, time, this.memory)) return false;
    return space.isLinear || !implicit.solver.isIndefinite?.();
  }
}

/** Past a blow-up Newton can still find a root, far away and on a branch that no smaller step leads to. */
export function* solveBdfStep(
  space: Discretisation,
  implicit: ImplicitStep,
  state: Float64Array,
  time: number,
  memory: Float64Array,
  effort: Effort = FULL_EFFORT,
): Work<Fault | null> {
  const fault = yield* implicit.solveInParts(state, [time], memory, effort);
  if (fault || space.isLinear) return fault;
  const hasLeapt = maxNorm(implicit.offsets[0]) > maxNorm(state);
  return hasLeapt && implicit.solver.isIndefinite?.() ? "newton" : null;
}

/** Whether a coefficient has the wrong sign at this state. A step there may well have a root, but it means nothing. */
export function isIllPosed(space: Discretisation, state: Float64Array, time: number): boolean {
  return !space.hasFixedJacobian && space.defectAt?.(state, time)?.kind === "ill-posed";
}
