import { STABILITY_FUNCTIONS } from "../numerics/stability.ts";
import { addMultiple, combine, maxNorm, overwrite, vectors } from "../numerics/vectors.ts";
import type { RationalMap } from "../space/discretisation.ts";
import { speciesBlock } from "../space/norms.ts";
import type { Work } from "../work.ts";
import { ByStep } from "./by-step.ts";
import { CoarseSteps, stabilityMap } from "./coarse-steps.ts";
import type { RunPlan } from "./plan.ts";
import { levelOf, States } from "./states.ts";

/** A change below this share of the state is too close to rounding for its second difference to mean anything. */
const SMALLEST_CHANGE = 1e-4;

/**
 * How much the Jacobian changes across window n, along the state's own change and times the window's
 * length. Above 1, a linearised G misses more than a Lobatto step does.
 */
export function curvatureOf(
  { space, windows }: RunPlan,
  n: number,
  start: Float64Array,
  end: Float64Array,
): number {
  const [state, zero, change, value, bend, moved, whole] = vectors(space.size, 7);
  const time = windows.timeIn(n, windows.edge(n));
  for (const [share, weight] of [
    [0, 4],
    [1, 4],
    [1 / 2, -8],
  ]) {
    combine(1 - share, start, share, end, state);
    space.residual({ state, change: zero, time }, windows.length(n) * windows.stepOf(n), value);
    addMultiple(bend, weight, value);
  }
  // With dt = 0 the residual is the mass times the change.
  space.imposeDirichlet(state, time);
  combine(1, end, -1, start, change);
  space.residual({ state, change, time }, 0, moved);
  space.residual({ state, change: state, time }, 0, whole);
  const ratios = space.species.map((_, species) => {
    const [bent, changed, size] = [bend, moved, whole].map((all) =>
      maxNorm(speciesBlock(space, all, species)),
    );
    return bent / Math.max(changed, SMALLEST_CHANGE * size) || 0;
  });
  return Math.max(...ratios);
}

/** Where a part of a window is linearised. */
export interface LinearisationPoint {
  state: Float64Array;
  time: number;
}

/**
 * What a linearised G misses where the Jacobian changes fast, as at a travelling pulse. With L for Lobatto
 * steps and L' for the same steps of the linearised equation, it is
 *
 *     L(U_new[n]) - L(U_old[n]) - L' (U_new[n] - U_old[n])
 */
export class CurvatureTerm {
  private readonly plan: RunPlan;
  private readonly steps: CoarseSteps;
  /** L(U_old[n]), for the windows in `known`. */
  private readonly predictions: States;
  private readonly known = new Set<number>();
  /** One step of L', by its length. */
  private readonly maps: ByStep<RationalMap>;
  private readonly term: Float64Array;
  private readonly scratch: Float64Array;

  constructor(plan: RunPlan, parts: number) {
    this.plan = plan;
    this.steps = new CoarseSteps(plan, "lobatto2", parts);
    this.maps = new ByStep(plan.space.size);
    this.predictions = new States(plan.windows.count, 1, plan.space.size);
    [this.term, this.scratch] = vectors(plan.space.size, 2);
  }

  /** U[n] has moved without a correction. */
  forget(n: number): void {
    this.known.delete(n);
  }

  /** Adds the term to every level of `end`, with a point for each of L's steps. */
  *add(
    n: number,
    start: Float64Array,
    move: Float64Array,
    points: LinearisationPoint[],
    end: Float64Array,
  ): Work<void> {
    const { steps, term, scratch } = this;
    const { space, windows } = this.plan;
    const [from, to] = [windows.edge(n), windows.edge(n + 1)];
    const prediction = this.predictions.state(n);
    if (!this.known.has(n)) {
      combine(1, start, -1, move, scratch);
      yield* steps.propagate(n, scratch, from, to, prediction);
    }
    yield* steps.propagate(n, levelOf(start, 0, space.size), from, to, term);
    overwrite(prediction, term, term);

    const dt = ((to - from) / points.length) * windows.stepOf(n);
    const map = this.maps.get(dt, () => stabilityMap(space, STABILITY_FUNCTIONS.lobatto2, dt));
    scratch.set(levelOf(move, 0, space.size));
    for (const { state, time } of points) {
      yield* map.lineariseInParts(state, time);
      yield* map.applyInParts(scratch, scratch);
    }
    addMultiple(term, -1, scratch);

    // The fit does without a step that failed.
    const hasFailed = steps.fault !== null || !Number.isFinite(maxNorm(term));
    steps.fault = null;
    if (hasFailed) {
      this.forget(n);
      return;
    }
    this.known.add(n);
    for (let level = 0; level < windows.levels; level++)
      addMultiple(levelOf(end, level, space.size), 1, term);
  }
}
