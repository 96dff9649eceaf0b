import { addMultiple, overwrite } from "../numerics/vectors.ts";
import type { Fault } from "../stepping/newton.ts";
import type { Work } from "../work.ts";
import { CoarseSteps, type Stepped } from "./coarse-steps.ts";
import type { RunPlan } from "./plan.ts";
import { levelOf, States } from "./states.ts";

/**
 * G_i as steps of a one-step method. The paper's updates differ in where those steps begin and end.
 * The methods are those of `Coarse`, on edges that list their levels one after another. None of them fails.
 */
export class SteppedCoarse {
  protected readonly plan: RunPlan;
  protected readonly steps: CoarseSteps;
  /** The levels that have a separate G_i. Update I has one for all. */
  private readonly distinctLevels: number;
  /** G_i(U_old[n]). An affine G needs none: it steps the move of U[n] instead. */
  private predictions: States | null = null;
  private readonly scratch: Float64Array;

  constructor(plan: RunPlan, coarse: Stepped, stepCount: number) {
    const { space, windows, method } = plan;
    this.plan = plan;
    this.steps = new CoarseSteps(plan, coarse, stepCount);
    this.distinctLevels = method.update === "I" ? 1 : windows.levels;
    this.scratch = new Float64Array(space.size);
  }

  /** Why a step was left out; null if none was. */
  get fault(): Fault | null {
    return this.steps.fault;
  }

  get warnings(): string[] {
    const warning =
      "Newton's method failed on some coarse steps, which were taken in shorter parts instead. " +
      "Raise parareal.coarseSteps to avoid that.";
    return this.steps.wasSplit ? [warning] : [];
  }

  *startFrom(n: number, start: Float64Array): Work<void> {
    const { space, windows, method } = this.plan;
    // The first window is never corrected, so only the guess can want its G.
    if (this.steps.isAffine || (n === 0 && method.guess === "initial")) return;
    this.predictions ??= new States(windows.count, this.distinctLevels, space.size);
    for (let level = 0; level < this.distinctLevels; level++)
      yield* this.propagate(n, level, start, this.predictions.state(n, level));
  }

  /** Writes G(U_old[n]). */
  *predict(n: number, start: Float64Array, out: Float64Array): Work<void> {
    yield* this.fill(n, start, this.distinctLevels, out);
  }

  *guess(n: number, start: Float64Array, out: Float64Array): Work<void> {
    const { space, windows } = this.plan;
    yield* this.guessInterior(n, start, out);
    for (let level = 0; level < windows.levels; level++)
      space.imposeDirichlet(levelOf(out, level, space.size), windows.timeIn(n, windows.edge(n + 1) - level));
  }

  *addCorrection(n: number, start: Float64Array, move: Float64Array, end: Float64Array): Work<void> {
    const { scratch: correction, predictions } = this;
    const { space, windows } = this.plan;
    for (let level = 0; level < windows.levels; level++) {
      if (level < this.distinctLevels && predictions) {
        yield* this.propagate(n, level, start, correction);
        overwrite(predictions.state(n, level), correction, correction);
      } else if (level < this.distinctLevels) {
        const { lag, from, to } = this.span(n, level);
        yield* this.steps.propagateChange(n, levelOf(move, lag, space.size), to - from, correction);
      }
      addMultiple(levelOf(end, level, space.size), 1, correction);
    }
  }

  /** The guess but for its boundary values. */
  protected *guessInterior(
    n: number,
    start: Float64Array,
    out: Float64Array,
    guess = this.plan.method.guess,
  ): Work<void> {
    const { space, windows, history } = this.plan;
    if (guess !== "initial")
      return yield* this.fill(n, start, guess === "coarse" ? 1 : this.distinctLevels, out);
    for (let level = 0; level < windows.levels; level++)
      out.set(levelOf(history, 0, space.size), level * space.size);
  }

  /** G_i(U[n]) for one level i. */
  protected *propagate(n: number, level: number, start: Float64Array, out: Float64Array): Work<void> {
    const { lag, from, to } = this.span(n, level);
    yield* this.steps.propagate(n, levelOf(start, lag, this.plan.space.size), from, to, out);
  }

  /** Writes G_i(U_old[n]) in the first `predicted` levels, and G_0 in the others. */
  private *fill(n: number, start: Float64Array, predicted: number, out: Float64Array): Work<void> {
    const { space, windows } = this.plan;
    for (let level = 0; level < windows.levels; level++) {
      const state = levelOf(out, level, space.size);
      if (level >= predicted) state.set(levelOf(out, 0, space.size));
      else if (this.predictions) state.set(this.predictions.state(n, level));
      else yield* this.propagate(n, level, start, state);
    }
  }

  /** The level of U[n] that G_i starts from, and its first and last fine step. At level 0 every update is the same. */
  private span(n: number, level: number): { lag: number; from: number; to: number } {
    const { method, windows } = this.plan;
    const lag = method.update === "lagged" && windows.isSeamless(n) ? level : 0;
    return { lag, from: windows.edge(n) - lag, to: windows.edge(n + 1) - level };
  }
}
