import { distance } from "../space/norms.ts";
import type { Clock } from "./clock.ts";
import type { Iteration, WatchOptions } from "./events.ts";
import type { FinePropagator } from "./fine.ts";
import type { Iterate } from "./iterate.ts";
import type { RunPlan } from "./plan.ts";
import type { Reference } from "./sequential.ts";

/** Keeps what the result needs of each iteration, and tells the caller's listener. */
export class Reporter {
  readonly iterations: Iteration[] = [];
  /** The last finished iterate at the end time. */
  readonly final: Float64Array;
  /** Sequential stepping, if the true errors are wanted. */
  reference: Reference | null = null;
  private readonly plan: RunPlan;
  private readonly clock: Clock;
  private readonly onIteration: WatchOptions["onIteration"];

  constructor(plan: RunPlan, clock: Clock, onIteration: WatchOptions["onIteration"]) {
    this.plan = plan;
    this.clock = clock;
    this.onIteration = onIteration;
    this.final = plan.history.slice(0, plan.space.size);
  }

  async report(
    U: Iterate<unknown>,
    fine: FinePropagator,
    k: number,
    increment: number | null,
  ): Promise<void> {
    const { clock, reference } = this;
    const { frames } = fine.steps;
    const error = reference && (await clock.time("output", () => this.trueError(U, reference)));
    this.iterations.push({ k, increment, error });
    this.final.set(await U.read(U.windows));
    for (let n = 0; k === 0 && frames && n < U.windows; n++)
      frames.interpolate(n, await U.read(n), await U.read(n + 1));
    this.onIteration?.({
      k,
      increment,
      error,
      exactWindows: fine.exactWindows,
      arithmetic: fine.arithmetic,
      scale: U.scale.overall,
      timings: { ...clock.timings },
      ...(frames && { picture: frames.picture(reference?.frames ?? null, this.plan.space.species) }),
    });
  }

  private async trueError(U: Iterate<unknown>, { edges }: Reference): Promise<number> {
    const { space } = this.plan;
    const scratch = new Float64Array(space.size);
    let error = 0;
    for (let n = 1; n <= U.windows; n++)
      error = Math.max(error, distance(space, await U.read(n), edges.state(n), scratch));
    return error;
  }
}
