import { isOnePole, partialFraction } from "../numerics/complex.ts";
import { trimmed } from "../numerics/polynomial.ts";
import { type RationalFunction, STABILITY_FUNCTIONS, type SteppedName } from "../numerics/stability.ts";
import { BACKWARD_EULER, LOBATTO_IIIC_2, type Tableau } from "../numerics/tableaux.ts";
import type { Discretisation, RationalMap } from "../space/discretisation.ts";
import { type Effort, type Fault, LARGEST_VALUE } from "../stepping/newton.ts";
import { MOST_NEWTON_PASSES } from "../stepping/newton-policy.ts";
import { optimisedStep } from "../stepping/optimised-step.ts";
import { rationalMap } from "../stepping/rational-map.ts";
import { rationalStep } from "../stepping/rational-step.ts";
import { type OneStep, rungeKutta } from "../stepping/runge-kutta.ts";
import type { Work } from "../work.ts";
import { ByStep } from "./by-step.ts";
import type { RunPlan } from "./plan.ts";
import { levelOf } from "./states.ts";

/** A coarse propagator that is a one-step method, by name or by its stability function. */
export type Stepped = SteppedName | RationalFunction;

interface OneStepMethod {
  /** How many equal steps make one coarse step. */
  parts: number;
  /** The stability function of one such step. */
  stability: RationalFunction;
  /** Whether the reaction is implicit, and so part of the operator that `stability` is a function of. */
  isImplicit: boolean;
  create(space: Discretisation, dt: number, effort: Effort): OneStep;
}

/** Newton's method leaves an error of about the square of its last correction, and parareal corrects even that. */
const COARSE_EFFORT: Effort = { sufficient: 1e-7, passes: MOST_NEWTON_PASSES, persists: true };
/** After this many failures the iterate has left the solution, and a long search for a root only delays the verdict. */
const PATIENCE = 6;
const HASTY_EFFORT: Effort = { ...COARSE_EFFORT, passes: 10, persists: false };

function implicitMethod(parts: number, stability: RationalFunction, tableau: Tableau): OneStepMethod {
  const create: OneStepMethod["create"] = (space, dt, effort) => rungeKutta(space, tableau, dt, effort);
  return { parts, stability, isImplicit: true, create };
}

function rationalMethod({ numerator, denominator }: RationalFunction): OneStepMethod {
  const stability = { numerator: trimmed(numerator), denominator: trimmed(denominator) };
  return { parts: 1, stability, isImplicit: true, create: (space, dt) => rationalStep(space, stability, dt) };
}

const METHODS: Record<SteppedName, OneStepMethod> = {
  euler: implicitMethod(1, STABILITY_FUNCTIONS.euler, BACKWARD_EULER),
  lobatto2: implicitMethod(1, STABILITY_FUNCTIONS.lobatto2, LOBATTO_IIIC_2),
  lobatto2x2: implicitMethod(2, STABILITY_FUNCTIONS.lobatto2, LOBATTO_IIIC_2),
  ocp: { parts: 1, stability: STABILITY_FUNCTIONS.ocp, isImplicit: false, create: optimisedStep },
};

/** The numbers of parts in which a step is tried, until Newton's method takes them all. */
const SPLITS = [1, 2, 4, 16];
/** These hold the memos to about 150 MB. Further steps start Newton's method from nothing. */
const MOST_MEMOS = 2 ** 15;
const MOST_MEMOISED_VALUES = 2 ** 23;

/** Carries one state across a window. A step that fails is split, and at worst left out. */
export class CoarseSteps {
  /** Whether G(u) - G(v) = R(dt A) (u - v), so that `propagateChange` may be used. */
  readonly isAffine: boolean;
  /** Whether Newton's method has needed shorter steps than were asked for. */
  wasSplit = false;
  /** Why a step was left out; null if none was. */
  fault: Fault | null = null;
  private readonly plan: RunPlan;
  private readonly method: OneStepMethod;
  /** How many equal steps cover a window. */
  private readonly parts: number;
  /** The steps of each length, with their matrices factored once. */
  private readonly steps: ByStep<OneStep>;
  private readonly changeMaps: ByStep<RationalMap>;
  /** Newton's answers of the last iteration, by the step's start and length. */
  private readonly memos = new Map<string, Float64Array[]>();
  private effort = COARSE_EFFORT;
  private failures = 0;

  constructor(plan: RunPlan, coarse: Stepped, stepCount: number) {
    const { space, history } = plan;
    this.plan = plan;
    this.steps = new ByStep(space.size);
    this.changeMaps = new ByStep(space.size);
    this.method = typeof coarse === "string" ? METHODS[coarse] : rationalMethod(coarse);
    this.parts = stepCount * this.method.parts;
    this.isAffine =
      isOnePole(this.method.stability) &&
      !space.splitStep &&
      space.hasFixedJacobian &&
      (this.method.isImplicit || !reacts(space, levelOf(history, 0, space.size)));
  }

  /** Carries `state` from fine step `from` to fine step `to`, in the steps of window n. */
  *propagate(n: number, state: Float64Array, from: number, to: number, out: Float64Array): Work<void> {
    let fault: Fault | null = null;
    for (const split of SPLITS) {
      fault = yield* this.inParts(n, state, from, to, split * this.parts, out);
      if (!fault) {
        this.wasSplit ||= split > 1;
        return;
      }
      if (fault === "overflow") break;
      if (++this.failures === PATIENCE) {
        this.effort = HASTY_EFFORT;
        this.steps.clear();
      }
    }
    if (this.fault !== "overflow") this.fault = fault;
    out.set(state);
    this.plan.space.imposeDirichlet(out, this.plan.windows.timeIn(n, to));
  }

  /** G(u + change) - G(u) over so many fine steps of window n: one solve a part, with no source and no boundary values. */
  *propagateChange(n: number, change: Float64Array, steps: number, out: Float64Array): Work<void> {
    const { space, windows, history } = this.plan;
    const dt = (steps / this.parts) * windows.stepOf(n);
    let isNew = false;
    const map = this.changeMaps.get(dt, () => {
      isNew = true;
      return stabilityMap(space, this.method.stability, dt);
    });
    if (isNew) yield* map.lineariseInParts(levelOf(history, 0, space.size), 0);
    for (let part = 0; part < this.parts; part++) {
      if ((yield* map.applyInParts(part === 0 ? change : out, out)) < LARGEST_VALUE) continue;
      this.fault = "overflow";
      out.fill(0);
    }
  }

  private *inParts(
    n: number,
    state: Float64Array,
    from: number,
    to: number,
    parts: number,
    out: Float64Array,
  ): Work<Fault | null> {
    const { space, windows } = this.plan;
    const length = (to - from) / parts;
    const dt = length * windows.stepOf(n);
    const step = this.steps.get(dt, () => this.createStep(dt));
    for (let part = 0; part < parts; part++) {
      const start = from + part * length;
      const memo = space.isLinear || parts > this.parts ? undefined : this.memo(`${start} ${dt}`);
      const [begins, ends] = [windows.timeIn(n, start), windows.timeIn(n, start + length)];
      const fault = yield* step(part === 0 ? state : out, begins, ends, out, memo);
      if (fault) return fault;
    }
    return null;
  }

  private createStep(dt: number): OneStep {
    const { space } = this.plan;
    const { stability } = this.method;
    const split = isOnePole(stability) && space.splitStep?.(stability, dt);
    if (!split) return this.method.create(space, dt, this.effort);
    return function* (state, from, to, out) {
      const total = yield* split(state, from, to, out);
      if (!(total < LARGEST_VALUE)) return Number.isNaN(total) ? "non-finite" : "overflow";
      space.imposeDirichlet(out, to);
      return null;
    };
  }

  private memo(key: string): Float64Array[] | undefined {
    const { memos } = this;
    const hasRoom = memos.size < Math.min(MOST_MEMOS, MOST_MEMOISED_VALUES / this.plan.space.size);
    if (hasRoom && !memos.has(key)) memos.set(key, []);
    return memos.get(key);
  }
}

/** One step of a method with this stability function, on changes. */
export function stabilityMap(space: Discretisation, stability: RationalFunction, dt: number): RationalMap {
  const { shift, weight } = partialFraction(stability);
  return rationalMap(space, [{ shift, gather: [[1, 0]], spread: [weight] }], dt);
}

/** Whether a fixed Jacobian holds a reaction. If the discretisation does not say, it may. */
function reacts(space: Discretisation, state: Float64Array): boolean {
  const bounds = space.spectrumAt?.(state, 0);
  return !bounds || space.species.length > 1 || bounds.decay + bounds.growth > 0;
}
