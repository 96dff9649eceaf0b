import { type Pole, partialFraction } from "../numerics/complex.ts";
import { fittedPoles, newestAlone } from "../numerics/fitted-poles.ts";
import { STABILITY_FUNCTIONS } from "../numerics/stability.ts";
import { addMultiple, combine, vectors } from "../numerics/vectors.ts";
import type { RationalMap } from "../space/discretisation.ts";
import { BdfStepper } from "../stepping/bdf-stepper.ts";
import { LARGEST_VALUE } from "../stepping/newton.ts";
import { rationalMap } from "../stepping/rational-map.ts";
import type { Work } from "../work.ts";
import { ByStep } from "./by-step.ts";
import { SteppedCoarse } from "./coarse-stepped.ts";
import { CurvatureTerm, curvatureOf, type LinearisationPoint } from "./curvature.ts";
import { choosePoleCount, describeReach, fewestFittedSteps, type Reach, reachOf } from "./fit.ts";
import type { RunPlan } from "./plan.ts";
import { respace } from "./starter.ts";
import { levelOf } from "./states.ts";

/** From this many steps on, the fit is as good as its contour, up to BDF5. */
export const WELL_FITTED_STEPS = 128;
/** The guess's curvature is measured in about this many windows. */
const CURVATURE_SAMPLES = 12;

/**
 * G as a fit to the fine window map itself, in all levels at once: see `fittedPoles`. It acts on the
 * move of an edge, so it needs no source. A Jacobian that is not fixed is taken anew in each window.
 * Lobatto steps give what a map of changes cannot: a nonlinear problem's guess, and a stand-in for failed fine steps.
 */
export class FittedCoarse extends SteppedCoarse {
  private readonly parts: number;
  /** By a part's steps, their length, and the reach of its spectrum. */
  private readonly maps: ByStep<RationalMap>;
  private readonly correction: Float64Array;
  /** The middle of each part of the window in hand. */
  private readonly points: LinearisationPoint[];
  /** Null while the guess has shown no need of it. */
  private curvature: CurvatureTerm | null = null;
  /** The first spectrum that no contour held. */
  private misfit: Reach | null = null;
  private readonly steppers: ByStep<BdfStepper>;

  constructor(plan: RunPlan, parts: number) {
    super(plan, "lobatto2", parts);
    this.parts = parts;
    this.maps = new ByStep(plan.space.size);
    this.steppers = new ByStep(plan.space.size);
    this.correction = new Float64Array(plan.windows.levels * plan.space.size);
    this.points = vectors(plan.space.size, parts).map((state) => ({ state, time: 0 }));
  }

  override get warnings(): string[] {
    if (!this.misfit) return [];
    return [
      `In some windows the fitted propagator's contour did not hold the ${describeReach(this.misfit)}, ` +
        'and a Lobatto step stood in for it. Coarse "lobatto2" with more parareal.coarseSteps suits such windows better.',
    ];
  }

  override *startFrom(n: number): Work<void> {
    this.curvature?.forget(n);
    yield 0;
  }

  override *guess(n: number, start: Float64Array, out: Float64Array): Work<void> {
    const { plan } = this;
    yield* super.guess(n, start, out);
    const isSample = !plan.space.isLinear && n % Math.ceil(plan.windows.count / CURVATURE_SAMPLES) === 0;
    if (isSample && curvatureOf(plan, n, start, out) > 1)
      this.curvature ??= new CurvatureTerm(plan, this.parts);
  }

  override *addCorrection(n: number, start: Float64Array, move: Float64Array, end: Float64Array): Work<void> {
    const { correction } = this;
    if (yield* this.stepsBriefWindow(n, start, end)) return;
    correction.set(move);
    respace(this.plan, n, correction);
    for (let part = 0; part < this.parts; part++) {
      const map = yield* this.mapAt(n, part, start, end);
      if ((yield* map.applyInParts(correction, correction)) < LARGEST_VALUE) continue;
      this.steps.fault = "overflow";
      return;
    }
    addMultiple(end.subarray(0, correction.length), 1, correction);
    if (this.curvature) yield* this.curvature.add(n, start, move, this.points, end);
  }

  /** With a fixed Jacobian the first iteration forgets the guess. Otherwise it is the point of linearisation. */
  protected override *guessInterior(n: number, start: Float64Array, out: Float64Array): Work<void> {
    const { space, windows, method } = this.plan;
    const guess = space.hasFixedJacobian ? "initial" : method.guess;
    if (guess !== "staggered" || windows.length(n) < WELL_FITTED_STEPS)
      return yield* super.guessInterior(n, start, out, guess);
    // In a long window the levels lie close together, so one Lobatto step will do for all of them.
    const end = levelOf(out, 0, space.size);
    yield* this.propagate(n, 0, start, end);
    for (let level = 1; level < windows.levels; level++) {
      const share = level / windows.length(n);
      combine(1 - share, end, share, start, levelOf(out, level, space.size));
    }
  }

  /** A brief window fits worse than the others, and would cost a sweep. There G is F itself. */
  private *stepsBriefWindow(n: number, start: Float64Array, end: Float64Array): Work<boolean> {
    const { space, windows } = this.plan;
    const isLast = n === windows.count - 1;
    const enough = isLast
      ? Math.min(windows.stepsPerWindow, WELL_FITTED_STEPS)
      : fewestFittedSteps(windows.order);
    if (windows.length(n) >= enough || windows.startingSteps(n) > 0) return false;
    const timeStep = windows.stepOf(n);
    const stepper = this.steppers.get(timeStep, () => new BdfStepper(space, windows.order, timeStep));
    const levels = start.slice();
    respace(this.plan, n, levels);
    stepper.load(levels);
    for (let step = windows.edge(n) + 1; step <= windows.edge(n + 1); step++)
      if (yield* stepper.stepInParts(windows.timeIn(n, step))) return false;
    stepper.store(end);
    return true;
  }

  /** The map for one part of window n, linearised on the straight way from `start` to `end`. */
  private *mapAt(n: number, part: number, start: Float64Array, end: Float64Array): Work<RationalMap> {
    const { space, windows } = this.plan;
    const steps = windows.length(n) / this.parts;
    const dt = steps * windows.stepOf(n);
    const restarts = windows.levels === 1 || (part === 0 && windows.startingSteps(n) > 0);
    const [point, share] = [this.points[part], (part + 1 / 2) / this.parts];
    const reachHere = (): Reach => {
      point.time = windows.timeIn(n, windows.edge(n) + share * windows.length(n));
      combine(1 - share, start, share, end, point.state);
      return reachOf(space.spectrumAt?.(point.state, point.time), dt);
    };
    // A fixed Jacobian has one reach, and each of its maps is linearised once.
    const reach = space.hasFixedJacobian ? null : reachHere();
    let isNew = false;
    const map = this.maps.get(String([steps, dt, restarts, ...Object.values(reach ?? {})]), () => {
      isNew = true;
      return rationalMap(space, this.polesFor(steps, reach ?? reachHere(), restarts), dt);
    });
    if (reach || isNew) yield* map.lineariseInParts(point.state, point.time);
    return map;
  }

  private polesFor(steps: number, reach: Reach, restarts: boolean): Pole[] {
    const { order, levels } = this.plan.windows;
    const count = choosePoleCount(this.plan, steps, reach);
    if (count !== null) return fittedPoles({ order, steps, levels, restarts }, count, reach.growth);

    // A window that is too short to fit is the exception in its run, and no cause for concern.
    if (steps >= fewestFittedSteps(order)) this.misfit ??= reach;
    const { shift, weight } = partialFraction(STABILITY_FUNCTIONS.lobatto2);
    const gather = newestAlone(levels);
    return [{ shift, gather, spread: gather.map(() => weight) }];
  }
}
