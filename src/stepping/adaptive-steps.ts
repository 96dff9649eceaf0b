import { FULL_ACCURACY } from "./newton-policy.ts";
import { type StepControl, StepErrors } from "./step-errors.ts";
import { writeBdfWeights, writePrediction } from "./step-formula.ts";
import { KEPT_CHANGES, type VariableStepper } from "./variable-stepper.ts";

/** By order, the most that a step may exceed the one before. BDF stays stable if it does so again and again. */
const LARGEST_GROWTH = [0, 4, 2, 1.5, 1.25, 1.12, 1.04];
/** A step aims this far below the length that would just pass. */
const SAFETY = 0.8;
const LEAST_SHRINKAGE = 0.1;
/** A step that Newton's method fails, and the first after a switch, are cut to this share. */
const AFTER_FAILURE = 0.25;
/** BDF6 is stable in so narrow a sector that it is taken only on request. */
const HIGHEST_FREE_ORDER = 5;
/** Of the time itself, and of the whole run: shorter steps would be lost in rounding. */
const SHORTEST_STEP = { ofTime: 2 ** -44, ofRun: 1e-30 };
/** The first try, as a share of the run; and of the time to the next stop, the least that a species starting from rest can demand. */
const FIRST_STEP = { tried: 1e-4, fromRest: 1e-9 };
/** So many steps in a row that are as short as they can be, and still in error, mean a singularity. */
const MOST_FORCED_STEPS = 1024;
/** So many failures of Newton's method, within this share of the run, will not end. */
const CHATTER = { failures: 1024, progress: 2e-4 };
/** The share of a step's allowed error that Newton's method may leave. */
const NEWTON_SHARE = 0.1;
/** The most by which the largest of that error is taken to exceed its mean. */
const LARGEST_CONCENTRATION = 32;

export interface AdaptiveSettings extends StepControl {
  endTime: number;
  /** The order to keep, once there is the history for it. Otherwise each step takes the best. */
  order?: number;
  /** Gives a state the boundary values that hold just after `time`, where they may have jumped. */
  makeConsistent(state: Float64Array, time: number): void;
  /** Shortens a step from `time` that could pass over a feature of a formula. */
  limitStep(time: number, step: number): number;
}

/** A time on which a step must end. At a switch, formulas are taken at `before`, on the earlier side. */
export interface Stop {
  time: number;
  before: number;
}

/** BDF steps of one trajectory, whose lengths and orders follow from estimates of their errors. */
export class AdaptiveSteps {
  time = 0;
  readonly errors: StepErrors;
  private readonly stepper: VariableStepper;
  private readonly settings: AdaptiveSettings;
  /** The lengths of the steps since the last restart, the newest first. */
  private lengths: number[] = [];
  /** How long before the end of the attempted step each earlier state lies. */
  private readonly ages = new Float64Array(KEPT_CHANGES + 1);
  private order = 1;
  private stepsAtOrder = 0;
  private nextStep: number;
  private forcedSteps = 0;
  private failures = { count: 0, since: 0 };

  /** The stepper must hold the initial state. */
  constructor(stepper: VariableStepper, settings: AdaptiveSettings) {
    this.stepper = stepper;
    this.settings = settings;
    this.nextStep = FIRST_STEP.tried * settings.endTime;
    this.errors = new StepErrors(stepper, settings);
  }

  /** Forgets the history, which says nothing of the solution beyond a switch. */
  restart(time: number = this.time): void {
    this.time = time;
    this.lengths = [];
    this.order = 1;
    this.nextStep *= AFTER_FAILURE;
  }

  /** Tries one step towards a stop. One that is `rejected` will be tried shorter; one that has `failed` cannot be. */
  step(stop: Stop): "taken" | "rejected" | "failed" {
    const { time, errors, settings } = this;
    const shortest = Math.max(SHORTEST_STEP.ofTime * time, SHORTEST_STEP.ofRun * settings.endTime);
    const remaining = stop.time - time;
    if (remaining < 4 * shortest) {
      this.time = stop.time;
      return "taken";
    }
    const isStart = this.lengths.length === 0;
    const limited = Math.max(settings.limitStep(time, Math.min(this.nextStep, remaining)), 2 * shortest);
    const lands = remaining <= 1.05 * limited;
    const end = lands ? stop.time : time + Math.min(limited, remaining / 2);
    const step = end - time;
    if (isStart) settings.makeConsistent(this.stepper.state, time);
    const saved = isStart ? this.stepper.state.slice() : null;
    const at = lands ? stop.before : end;
    const error = isStart ? this.attemptStart(step, at) : this.attempt(step, at);

    const isShortest = limited <= 2 * shortest;
    const isFromRest =
      isStart && step <= FIRST_STEP.fromRest * remaining && errors.lacksScale(settings.ranges);
    if (error <= 1 || (error > 1 && (isShortest || isFromRest))) {
      this.forcedSteps = error > 1 ? this.forcedSteps + 1 : 0;
      if (error > 1 && isShortest) errors.forgiveRounding();
      this.accept(isStart ? step / 2 : step, Math.min(error, 1));
      this.time = end;
      return this.forcedSteps > MOST_FORCED_STEPS ? "failed" : "taken";
    }
    if (saved) {
      this.stepper.state.set(saved);
      this.lengths = [];
    }
    this.reject(step, error);
    return isShortest || (Number.isNaN(error) && this.isChattering()) ? "failed" : "rejected";
  }

  /** A first step has no history to estimate its error from, so it is taken in two halves. */
  private attemptStart(step: number, end: number): number {
    if (Number.isNaN(this.attempt(step / 2, this.time + step / 2))) return Number.NaN;
    this.stepper.accept();
    this.lengths = [step / 2];
    return this.attempt(step / 2, end);
  }

  /** Returns the step's error, or NaN if it has no solution. */
  private attempt(step: number, end: number): number {
    const { ages, lengths, order, stepper, errors } = this;
    const { formula } = stepper;
    const degree = Math.min(order, lengths.length);
    ages[0] = step;
    for (let k = 0; k < lengths.length; k++) ages[k + 1] = ages[k] + lengths[k];
    writeBdfWeights(ages, order, formula.weights);
    writePrediction(ages, degree, formula.guess);
    // Newton's method measures a mean, and an error may sit at a few entries.
    const share =
      (NEWTON_SHARE * errors.leastShare()) / Math.min(Math.sqrt(stepper.state.length), LARGEST_CONCENTRATION);
    formula.tolerance[0] = Math.max(share, FULL_ACCURACY);
    return stepper.attempt(end) ? errors.measure(ages, degree) : Number.NaN;
  }

  private accept(step: number, error: number): void {
    const { order, lengths, settings } = this;
    let growth = growthFor(error, order);
    this.errors.keepExtremes();
    // Each other order costs an estimate, so they are weighed only now and then.
    if (++this.stepsAtOrder > order || lengths.length < KEPT_CHANGES) {
      this.stepsAtOrder = 0;
      const highest = Math.min(settings.order ?? HIGHEST_FREE_ORDER, lengths.length);
      for (const other of settings.order ? [order + 1] : [order - 1, order + 1]) {
        if (other < 1 || other > highest) continue;
        const possible = growthFor(this.errors.measure(this.ages, other), other);
        if (possible >= growth || (settings.order && possible >= 1)) [growth, this.order] = [possible, other];
      }
    }
    this.stepper.accept();
    if (lengths.unshift(step) > KEPT_CHANGES) lengths.pop();
    this.nextStep = growth * step;
  }

  /** Counts a failure of Newton's method. A solution that slides along a jump of a formula fails again and again. */
  private isChattering(): boolean {
    if (++this.failures.count < CHATTER.failures) return false;
    const hasCrawled = this.time - this.failures.since < CHATTER.progress * this.settings.endTime;
    this.failures = { count: 0, since: this.time };
    return hasCrawled;
  }

  private reject(step: number, error: number): void {
    const shrinkage = Number.isNaN(error)
      ? AFTER_FAILURE
      : Math.max(growthFor(error, this.order), LEAST_SHRINKAGE);
    this.nextStep = shrinkage * step;
    // A history of much longer steps may span a corner, where a high order gains nothing.
    if (this.nextStep < this.lengths[0] / 8) this.order = Math.max(this.order - 1, 1);
    this.stepsAtOrder = 0;
  }
}

/** The factor by which the next step can be longer, after one with this error. */
function growthFor(error: number, order: number): number {
  return Math.min(SAFETY * error ** (-1 / (order + 1)), LARGEST_GROWTH[order]);
}
