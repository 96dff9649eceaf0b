import { bdfFormula } from "./bdf.ts";
import { type Fault, ImplicitStep, subtractMultiple } from "./newton.ts";
import { imposeEnds, maxNorm, type System, vectors } from "./system.ts";
import { Tridiagonal } from "./tridiagonal.ts";

/** BDF steps of one trajectory, kept as its newest state and the differences behind it. */
export class BdfStepper {
  readonly state: Float64Array;
  private readonly system: System;
  private readonly weights: readonly number[];
  private readonly implicit: ImplicitStep;
  private readonly differences: Float64Array[];
  private readonly memory: Float64Array;

  constructor(system: System, order: number, timeStep: number) {
    const { weights, denominator } = bdfFormula(order);
    this.system = system;
    this.weights = weights;
    this.implicit = new ImplicitStep(system, Float64Array.of(weights[0]), denominator * timeStep);
    this.differences = vectors(system, order - 1);
    [this.state, this.memory] = vectors(system, 2);
  }

  /** Takes `order` states, the newest first, one after another in `levels`. */
  load(levels: Float64Array): void {
    const { nodes } = this.system;
    this.state.set(levels.subarray(0, nodes));
    this.differences.forEach((difference, level) => {
      for (let i = 0, at = level * nodes; i < nodes; i++, at++)
        difference[i] = levels[at] - levels[at + nodes];
    });
  }

  store(levels: Float64Array): void {
    const { nodes } = this.system;
    levels.set(this.state);
    this.differences.forEach((difference, level) => {
      for (let i = 0, at = level * nodes; i < nodes; i++, at++)
        levels[at + nodes] = levels[at] - difference[i];
    });
  }

  /** One step, ending at `time`. A fault leaves the trajectory as it was. */
  step(time: number): Fault | null {
    const { system, state, differences, memory, implicit } = this;
    const [change] = implicit.changes;
    memory.fill(0);
    for (let level = 0; level < differences.length; level++) {
      subtractMultiple(memory, -this.weights[level + 1], differences[level]);
    }

    // Extrapolation can overshoot out of a formula's domain; the old state cannot.
    if (differences.length > 0) change.set(differences[0]);
    if (differences.length === 0 || this.solve(time)) {
      change.fill(0);
      const fault = this.solve(time);
      if (fault) return fault;
    }
    for (let i = 0; i < state.length; i++) state[i] += change[i];
    imposeEnds(system, state, time);
    const oldest = differences.pop();
    if (oldest) {
      oldest.set(change);
      differences.unshift(oldest);
    }
    return null;
  }

  /** Past a blow-up Newton can still find a root, far away and on a branch that no smaller step leads to. */
  private solve(time: number): Fault | null {
    const { system, state, memory, implicit } = this;
    const fault = implicit.solve(state, [time], memory);
    if (fault || system.forcing.linear) return fault;
    const { solver, changes } = implicit;
    const leapt = maxNorm(changes[0]) > maxNorm(state) && solver instanceof Tridiagonal;
    return leapt && solver.inversePivot.some((inverse) => inverse < 0) ? "newton" : null;
  }
}
