import { logicOf } from "../../codegen/blocks.ts";
import {
  type Code,
  type KernelArray,
  type Mask,
  type ModuleBuilder,
  type Real,
  range,
} from "../../codegen/index.ts";
import { LARGEST_VALUE } from "../../stepping/newton.ts";
import {
  isSettled,
  MOST_NEWTON_PASSES,
  type NewtonProgress,
  RESOLUTIONS,
} from "../../stepping/newton-policy.ts";
import { type Levels, writeStep } from "./kernel.ts";

/** After a correction this small, relative to the state, the last matrix serves for one more pass. */
const LARGEST_CORRECTION_TO_REUSE = 1e-5;

/** Where a step may be shortened, that is quicker than more passes with exact solves. */
const MOST_ADAPTIVE_PASSES = 12;

/** The measures of a step's Newton iteration, whose unknown is `levels.change`. */
export class NewtonArrays {
  readonly levels: Levels;
  readonly species: number;
  /** For each species, the sums of the magnitudes of the last correction, of the change and of the old state. */
  readonly moved: KernelArray;
  readonly changed: KernelArray;
  readonly held: KernelArray;

  constructor(module: ModuleBuilder, levels: Levels, species: number) {
    this.levels = levels;
    this.species = species;
    this.moved = module.laneArray("moved", species);
    this.changed = module.laneArray("changed", species);
    this.held = module.laneArray("held", species);
  }

  /** A measure's sum over the species. */
  total(code: Code, measure: KernelArray): Real {
    return code.sum(range(this.species).map((species) => measure.get(species)));
  }
}

/** What a kernel brings to the iteration. Each method writes its part, mostly as a call. Real arguments are 1 or 0. */
export interface NewtonPasses {
  /** Evaluates what depends on the time alone. */
  beginStep(code: Code): void;
  /** Whether `beginStep` also guesses the change and fills in `held`, as a kernel with `entryLanes` must. */
  guessesInBeginStep?: boolean;
  /** What a kernel with inexact linear solves knows of its passes. */
  inexactness?(code: Code): Pick<NewtonProgress<Real>, "contraction" | "firstRate" | "tolerance">;
  /** Follows each new guess of the change. */
  beginIteration?(): void;
  /** One pass. It corrects the change in the lanes that are `active`, and leaves their `moved` and `changed`. */
  correct(active: Real): void;
  /** Likewise, with the matrix of the pass before. */
  correctAgain?(active: Real): void;
  /** Where the pass is known to have left too little to matter. It is asked after every pass that has not settled. */
  isExact?(code: Code, relativeCorrection: Real): Mask;
  /** Where the root is one that the step may take. `isGuessed` is 0 if the iteration began at the old state. */
  isAcceptable(code: Code, isGuessed: Real): Mask;
  /** Follows the step's commit. */
  endStep(code: Code): void;
}

/** A step by Newton's method, with the lanes side by side: one that has settled or failed stands still while the others go on. */
export function writeNewtonStep(module: ModuleBuilder, arrays: NewtonArrays, passes: NewtonPasses): void {
  const { levels } = arrays;
  const iterate = module.procedure("iterate", ["real", "real"], "real", (code, wanted, isGuessed) =>
    code.return(writeIteration(code, arrays, passes, wanted.is("!=", 0), isGuessed).select(1, 0)),
  );
  const solve = (wanted: Mask, isGuessed: boolean): Mask =>
    iterate(wanted.select(1, 0), Number(isGuessed)).is("!=", 0);

  writeStep(
    module,
    levels,
    (code) => {
      const overwrite = (where: Mask, value: number): void =>
        code.for(0, levels.length(), (entry) =>
          levels.change.set(entry, where.select(value, levels.change.get(entry))),
        );
      passes.beginStep(code);
      if (!passes.guessesInBeginStep) extrapolate(code, arrays);
      const isAlive = arrays.total(code, arrays.held).is("<", Number.POSITIVE_INFINITY);
      const isSolved = code.variable(solve(isAlive, levels.differences.length > 0));
      // Extrapolation can overshoot out of a formula's domain, or on to an unstable root; the old state cannot.
      if (levels.differences.length > 0) {
        const retries = isAlive.and(isSolved.value.not());
        code.if(retries.any(), () => {
          overwrite(retries, 0);
          isSolved.value = isSolved.value.or(solve(retries, false));
        });
      }
      code.if(isSolved.value.all().not(), () => overwrite(isSolved.value.not(), Number.NaN));
      return isSolved.value.any().selectInt(0, 1);
    },
    passes.endStep,
  );
}

/** Returns the lanes that it has solved. */
function writeIteration(
  code: Code,
  arrays: NewtonArrays,
  passes: NewtonPasses,
  wanted: Mask,
  isGuessed: Real,
): Mask {
  const isActive = code.variable(wanted);
  const isSolved = code.variable(code.mask(false));
  const reuses = code.variable(code.mask(false));
  const previous = code.variable(code.real(Number.POSITIVE_INFINITY));
  const settle = (hasSettled: Mask): void => {
    const isDone = isActive.value.and(hasSettled);
    code.if(isDone.any(), () => {
      isSolved.value = isSolved.value.or(isDone.and(passes.isAcceptable(code, isGuessed)));
    });
    isActive.value = isActive.value.and(hasSettled.not());
    code.breakIf(isActive.value.any().not());
  };
  const runIn = (lanes: Mask, pass: (active: Real) => void): void =>
    code.if(lanes.any(), () => pass(lanes.select(1, 0)));

  passes.beginIteration?.();
  const isShortenedSooner = arrays.levels.isAdaptive && !passes.inexactness;
  code.for(0, isShortenedSooner ? MOST_ADAPTIVE_PASSES : MOST_NEWTON_PASSES, (pass) => {
    // In this order, since a new matrix replaces the old one in every lane.
    if (passes.correctAgain) runIn(isActive.value.and(reuses.value), passes.correctAgain);
    runIn(isActive.value.and(reuses.value.not()), passes.correct);
    const { worst, overall, isInRange } = measure(code, arrays);
    isActive.value = isActive.value.and(isInRange);
    const progress = {
      earlierPasses: pass.toReal(),
      correction: worst,
      previous: previous.value,
      overall,
      contraction: code.real(0),
      firstRate: code.real(1),
      tolerance: arrays.levels.tolerance.get(0),
      ...passes.inexactness?.(code),
    };
    settle(isSettled(logicOf(code), progress, RESOLUTIONS.float64));
    if (passes.isExact) settle(passes.isExact(code, worst));
    if (passes.correctAgain)
      reuses.value = reuses.value.not().and(worst.is("<", LARGEST_CORRECTION_TO_REUSE));
    previous.value = worst;
  });
  return isSolved.value;
}

/** Guesses the change, and measures the state in the same loop. */
function extrapolate(code: Code, { levels, species, held }: NewtonArrays): void {
  const weights = levels.differences.map((_, k) => levels.guess.get(k));
  const length = levels.length().over(species);
  code.for(0, species, (index) => {
    const sum = code.variable(code.real(0));
    code.for(index.times(length), index.plus(1).times(length), (entry) => {
      levels.change.set(
        entry,
        code.sum(weights.map((weight, k) => levels.differences[k].get(entry).times(weight))),
      );
      sum.value = sum.value.plus(levels.state.get(entry).abs());
    });
    held.set(index, sum.value);
  });
}

/** The last correction against the state: for the species that moved most, and for all together. */
function measure(code: Code, arrays: NewtonArrays): { worst: Real; overall: Real; isInRange: Mask } {
  const { moved, changed, held } = arrays;
  const sizes = range(arrays.species).map((species) => held.get(species).plus(changed.get(species)));
  const relative = (correction: Real, size: Real): Real => correction.over(size.is("==", 0).select(1, size));
  return {
    worst: sizes.map((size, species) => relative(moved.get(species), size)).reduce((a, b) => a.max(b)),
    overall: relative(arrays.total(code, moved), code.sum(sizes)),
    isInRange: code.sum(sizes).is("<", LARGEST_VALUE),
  };
}
