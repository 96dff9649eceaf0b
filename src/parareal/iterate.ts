import { distance, imposeEnds, norm, vectors } from "../numerics/system.ts";
import { CoarsePropagator } from "./coarse.ts";
import type { Pacer } from "./pacer.ts";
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
  private readonly pacer: Pacer;
  /** G_i(U[n]). Update I has one for all levels. */
  private readonly predictions: States;
  private readonly norms: Float64Array;
  private readonly fresh: Float64Array;
  private readonly scratch: Float64Array;

  constructor(plan: Plan, pacer: Pacer) {
    const { model, windows } = plan;
    const { nodes } = model.system;
    this.plan = plan;
    this.pacer = pacer;
    this.coarse = new CoarsePropagator(model);
    this.edges = new States(windows.count + 1, windows.levels, nodes);
    this.predictions = new States(
      windows.count,
      model.spec.parareal.update === "I" ? 1 : windows.levels,
      nodes,
    );
    this.norms = new Float64Array(windows.count + 1);
    [this.fresh, this.scratch] = vectors(model.system, 2);
    this.edges.values.set(model.history.subarray(0, windows.levels * nodes));
    this.norms[0] = norm(model.system, this.edges.at(0));
  }

  /** The largest norm at an edge. */
  get scale(): number {
    return this.norms.reduce((a, b) => Math.max(a, b));
  }

  /** Iteration 0. */
  async guess(onProgress: (fraction: number) => void): Promise<void> {
    const { edges, predictions, pacer } = this;
    const { model, windows } = this.plan;
    const { guess } = model.spec.parareal;
    for (let n = 0; n < windows.count; n++) {
      for (let level = 0; level < edges.levels; level++) {
        if (level < predictions.levels) this.predict(n, level, predictions.at(n, level));
        const own = guess === "staggered" && level < predictions.levels;
        const state = edges.at(n + 1, level);
        state.set(guess === "initial" ? edges.at(0) : predictions.at(n, own ? level : 0));
        imposeEnds(model.system, state, (windows.edge(n + 1) - level) * model.timeStep);
      }
      this.norms[n + 1] = norm(model.system, edges.at(n + 1));
      if (pacer.due()) await pacer.pause().then(() => onProgress(n / windows.count));
    }
  }

  /** Updates the edges after `first`, and returns the increment. `fine` holds F, and is used up. */
  async update(fine: States, first: number, onProgress: (fraction: number) => void): Promise<number> {
    const { edges, predictions, pacer } = this;
    const { count } = this.plan.windows;
    let increment = 0;
    // Level 0 is the sequential chain. No other level needs more of an edge than that, or its own.
    for (let level = 0; level < predictions.levels; level++) {
      const served = predictions.levels === 1 ? edges.levels : level + 1;
      for (let n = first; n < count; n++) {
        // The first window's start has not moved, so its two predictions cancel.
        const shift = n > first ? this.predictAnew(n, level) : null;
        for (let i = level; i < served; i++)
          increment = Math.max(increment, this.accept(n + 1, i, fine.at(n, i), shift));
        if (pacer.due()) await pacer.pause().then(() => onProgress((level + n / count) / predictions.levels));
      }
    }
    return increment;
  }

  /** Puts G in the place of F, for a window whose fine steps failed. */
  substitute(fine: States, n: number): void {
    for (let level = 0; level < this.edges.levels; level++) {
      fine.at(n, level).set(this.predictions.at(n, Math.min(level, this.predictions.levels - 1)));
    }
  }

  /** G_i(U[n]). At level 0 every update is the same. */
  private predict(n: number, level: number, out: Float64Array): void {
    const { model, windows } = this.plan;
    const lag = model.spec.parareal.update === "lagged" ? level : 0;
    this.coarse.propagate(this.edges.at(n, lag), windows.edge(n) - lag, windows.edge(n + 1) - level, out);
  }

  /** Returns G_i(U_new[n]) - G_i(U_old[n]). */
  private predictAnew(n: number, level: number): Float64Array {
    const { fresh } = this;
    const kept = this.predictions.at(n, level);
    this.predict(n, level, fresh);
    for (let i = 0; i < fresh.length; i++) {
      const value = fresh[i];
      fresh[i] -= kept[i];
      kept[i] = value;
    }
    return fresh;
  }

  /** Sets U[edge][level] to `fine + shift`, and returns how far it moved. */
  private accept(edge: number, level: number, fine: Float64Array, shift: Float64Array | null): number {
    const { system } = this.plan.model;
    const state = this.edges.at(edge, level);
    if (shift) for (let i = 0; i < fine.length; i++) fine[i] += shift[i];
    const moved = distance(system, fine, state, this.scratch);
    state.set(fine);
    if (level === 0) this.norms[edge] = norm(system, state);
    return moved;
  }
}
