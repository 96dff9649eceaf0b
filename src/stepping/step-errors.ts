import { writePrediction } from "./step-formula.ts";
import type { VariableStepper } from "./variable-stepper.ts";

/** What the steps of a run must meet. */
export interface StepControl {
  /** The error that one step may make anywhere, as a share of the species' range. */
  tolerance: number;
  /** For each species, as far as they are known. A range grows with the values that the run meets. */
  ranges: readonly number[];
}

/** Below this share of a species' size, an estimate is mostly rounding. */
const ROUNDING = 2e-14;
/** Of the largest species' size: what a formula's own rounding may come to. */
const FORMULA_ROUNDING = 1e-9;

/** Estimates the errors of attempted steps, against what each species is allowed. */
export class StepErrors {
  /** The least and the greatest value of each species so far. */
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  private readonly stepper: VariableStepper;
  private readonly tolerance: number;
  private readonly ranges: Float64Array;
  /** For each species, of the attempt that was last measured: its deviation, its least value and its greatest. */
  private readonly measured: Float64Array[];

  constructor(stepper: VariableStepper, { tolerance, ranges }: StepControl) {
    this.stepper = stepper;
    this.tolerance = tolerance;
    this.ranges = Float64Array.from(ranges);
    this.measured = ranges.map(() => new Float64Array(3));
    this.lows = this.ranges.map(() => Number.POSITIVE_INFINITY);
    this.highs = this.ranges.map(() => Number.NEGATIVE_INFINITY);
    this.measure(Float64Array.of(1), 0);
    this.keepExtremes();
  }

  /** The error that BDF of this order would make in the attempted step, where 1 is just allowed. */
  measure(ages: Float64Array, order: number): number {
    const { stepper, measured } = this;
    const length = stepper.state.length / measured.length;
    writePrediction(ages, order, stepper.prediction);
    let worst = 0;
    for (let species = 0; species < measured.length; species++) {
      const found = measured[species];
      const compared = stepper.compare(species * length, (species + 1) * length);
      found[0] = (compared[0] * ages[0]) / ages[order];
      found[1] = compared[1];
      found[2] = compared[2];
      if (found[0] !== 0) worst = Math.max(worst, found[0] / this.allowed(species));
    }
    return worst;
  }

  /** Call when the step that was measured is accepted. */
  keepExtremes(): void {
    for (let species = 0; species < this.measured.length; species++) {
      this.lows[species] = Math.min(this.lows[species], this.measured[species][1]);
      this.highs[species] = Math.max(this.highs[species], this.measured[species][2]);
    }
  }

  /** For an error that no shorter step removes: a species that is only the others' rounding is allowed it from now on. */
  forgiveRounding(): void {
    const largest = Math.max(...this.highs, ...this.lows.map(Math.abs));
    for (const [species, [deviation]] of this.measured.entries()) {
      if (deviation <= FORMULA_ROUNDING * largest)
        this.ranges[species] = Math.max(this.ranges[species], (4 * deviation) / this.tolerance);
    }
  }

  /** Whether only species whose ranges were not given are in error. One that starts from rest has no scale yet. */
  lacksScale(given: readonly number[]): boolean {
    return this.measured.every(
      ([deviation], species) => given[species] === 0 || deviation <= this.allowed(species),
    );
  }

  /** The least allowed error of any species, relative to that species' size. */
  leastShare(): number {
    let least = this.tolerance;
    for (let species = 0; species < this.measured.length; species++) {
      const size = Math.max(-this.lows[species], this.highs[species]);
      if (size > 0) least = Math.min(least, this.allowed(species) / size);
    }
    return least;
  }

  private allowed(species: number): number {
    const low = Math.min(this.lows[species], this.measured[species][1]);
    const high = Math.max(this.highs[species], this.measured[species][2]);
    return Math.max(
      this.tolerance * Math.max(this.ranges[species], high - low),
      ROUNDING * Math.max(-low, high),
    );
  }
}
