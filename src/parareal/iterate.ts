import { imposeEnds, norm, vectors } from "../numerics/system.ts";
import type { Yielder } from "../yielder.ts";
import { CoarsePropagator } from "./coarse.ts";
import { States } from "./states.ts";
import type { Plan } from "./sweeper.ts";

/**
 * The parareal iterate U, and its update for every level i:
 *
 *     U_new[n+1][i] = F_i(U_old[n]) + G_i(U_new[n]) - G_i(U_old[n])
 */
export class Iterate {
  /** U. */
  readonly edges: States;
  readonly coarse: CoarsePropagator;
  private readonly plan: Plan;
  private readonly yielder: Yielder;
  /** The levels that have a G_i of their own. Update I has one for all. */
  private readonly coarseLevels: number;
  /** G_i(U[n]). An affine G needs none: it steps the change in U instead. */
  private readonly predictions: States | null;
  private readonly norms: Float64Array;
  private readonly coarseResult: Float64Array;

  constructor(plan: Plan, yielder: Yielder) {
    const { model, windows } = plan;
    const { nodes } = model.system;
    this.plan = plan;
    this.yielder = yielder;
    this.coarse = new CoarsePropagator(model);
    this.edges = new States(windows.count + 1, windows.levels, nodes);
    this.coarseLevels = model.spec.parareal.update === "I" ? 1 : windows.levels;
    this.predictions = this.coarse.isAffine ? null : new States(windows.count, this.coarseLevels, nodes);
    this.norms = new Float64Array(windows.count + 1);
    [this.coarseResult] = vectors(model.system, 1);
    this.edges.values.set(model.history.subarray(0, windows.levels * nodes));
    this.norms[0] = norm(model.system, this.edges.at(0));
  }

  /** The largest norm at an edge. */
  get scale(): number {
    return this.norms.reduce((a, b) => Math.max(a, b));
  }

  /** Iteration 0. */
  async guess(onProgress: (fraction: number) => void): Promise<void> {
    const { edges, predictions, coarseResult, yielder } = this;
    const { model, windows } = this.plan;
    const { guess } = model.spec.parareal;
    const guessedLevels = { initial: 0, coarse: 1, staggered: this.coarseLevels }[guess];
    for (let n = 0; n < windows.count; n++) {
      for (let level = 0; level < edges.levels; level++) {
        const state = edges.at(n + 1, level);
        if (level < (predictions?.levels ?? guessedLevels)) {
          this.predict(n, level, coarseResult);
          predictions?.at(n, level).set(coarseResult);
        }
        state.set(level < guessedLevels ? coarseResult : edges.at(guess === "initial" ? 0 : n + 1));
        imposeEnds(model.system, state, (windows.edge(n + 1) - level) * model.timeStep);
      }
      this.norms[n + 1] = norm(model.system, edges.at(n + 1));
      if (yielder.due()) await yielder.pause().then(() => onProgress(n / windows.count));
    }
  }

  /** Updates the edges after `first`, and returns the increment. `fine` holds F, and is left holding U_new - U_old. */
  async update(fine: States, first: number, onProgress: (fraction: number) => void): Promise<number> {
    const { edges, coarseLevels, coarseResult, yielder } = this;
    const { model, windows } = this.plan;
    let increment = 0;
    // Level 0 is the sequential chain, and waits for no other. Update II's further levels need only its result.
    for (let level = 0; level < coarseLevels; level++) {
      const lastServed = coarseLevels === 1 ? edges.levels - 1 : level;
      // The first window's start has not moved, so its two predictions cancel.
      coarseResult.fill(0);
      for (let n = first; n < windows.count; n++) {
        if (n > first) this.predictChange(n, level, fine, coarseResult);
        for (let served = level; served <= lastServed; served++) {
          const own = fine.at(n, served);
          correct(edges.at(n + 1, served), own, coarseResult);
          increment = Math.max(increment, norm(model.system, own));
        }
        if (level === 0) this.norms[n + 1] = norm(model.system, edges.at(n + 1));
        if (yielder.due())
          await yielder.pause().then(() => onProgress((level + n / windows.count) / coarseLevels));
      }
    }
    return increment;
  }

  /** Puts G in the place of F, for a window whose fine steps failed. */
  substitute(fine: States, n: number): void {
    for (let level = 0; level < this.edges.levels; level++) {
      this.predict(n, Math.min(level, this.coarseLevels - 1), fine.at(n, level));
    }
  }

  /** The level of U[n] that G_i starts from, and its first and last fine step. At level 0 every update is the same. */
  private span(n: number, level: number): { lag: number; from: number; to: number } {
    const { model, windows } = this.plan;
    const lag = model.spec.parareal.update === "lagged" ? level : 0;
    return { lag, from: windows.edge(n) - lag, to: windows.edge(n + 1) - level };
  }

  /** G_i(U[n]). */
  private predict(n: number, level: number, out: Float64Array): void {
    const { lag, from, to } = this.span(n, level);
    this.coarse.propagate(this.edges.at(n, lag), from, to, out);
  }

  /** G_i(U_new[n]) - G_i(U_old[n]). `moves` holds at n - 1 how far U[n] has moved. */
  private predictChange(n: number, level: number, moves: States, out: Float64Array): void {
    if (this.predictions) {
      this.predict(n, level, out);
      replace(this.predictions.at(n, level), out);
    } else {
      const { lag, from, to } = this.span(n, level);
      this.coarse.propagateChange(moves.at(n - 1, lag), to - from, out);
    }
  }
}

/** Sets `state` to `fine + shift`, and leaves in `fine` how far it moved. */
function correct(state: Float64Array, fine: Float64Array, shift: Float64Array): void {
  for (let i = 0; i < state.length; i++) {
    const value = fine[i] + shift[i];
    fine[i] = value - state[i];
    state[i] = value;
  }
}

/** Sets `kept` to `fresh`, and leaves in `fresh` how far it moved. */
function replace(kept: Float64Array, fresh: Float64Array): void {
  for (let i = 0; i < kept.length; i++) {
    const value = fresh[i];
    fresh[i] = value - kept[i];
    kept[i] = value;
  }
}
