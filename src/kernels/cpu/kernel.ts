import {
  type Code,
  type Int,
  type IntLike,
  type KernelArray,
  type ModuleBuilder,
  type Real,
  range,
} from "../../codegen/index.ts";
import type { StepFormula } from "../../stepping/step-formula.ts";

/**
 * A way to take BDF steps that is tuned for some problems. The sweeper turns it into code, and looks
 * after jobs, recordings and threads.
 */
export interface TunedKernel {
  /** For the result's `kernel`. */
  name: string;
  /** Names all that `write` depends on. No parameter's value and no step may be among that: they go in tables. */
  key: string;
  /** Of one window's step, in arithmetic operations. A rough figure will do. */
  stepCost: number;
  /** The most windows that are worth stepping together, one in each lane. */
  lanes: number;
  /** A kernel that steps one window at a time may give this many lanes to neighbouring entries instead. */
  entryLanes?: number;
  /** The longest state that the code has room for. */
  mostEntries: number;
  /** The contents of shared arrays, by name. */
  tables: Record<string, Float64Array>;
  /** Further tables, which follow the step. */
  tablesFor?(step: StepFormula): Record<string, Float64Array>;
  /**
   * Declares the kernel's arrays, calls `writeStep`, and may declare `prepare`, which runs whenever a table has changed.
   *
   * A lane's result must depend on its levels and its time alone: neither on other lanes, nor on what
   * an earlier step left in other arrays. Then it does not depend on the number of threads.
   */
  write(module: ModuleBuilder, levels: Levels): void;
}

/** Smaller values are set to zero now and then, before they decay into the slow subnormal range. */
const NEGLIGIBLE = 1e-270;

/** The arrays that every kernel has, which `task.ts` loads and stores. */
export class Levels {
  readonly state: KernelArray;
  /** The changes of the last `order - 1` steps, the newest first. */
  readonly differences: KernelArray[];
  /** The coming step's change, laid out as the state is. */
  readonly change: KernelArray;
  /** In its one entry, the time at which the coming step ends. */
  readonly time: KernelArray;
  /** The `StepFormula`. */
  readonly weights: KernelArray;
  readonly guess: KernelArray;
  readonly tolerance: KernelArray;
  /** Whether the formula changes with every step, and a step may be tried and then dropped. */
  readonly isAdaptive: boolean;
  private readonly used: KernelArray;

  constructor(module: ModuleBuilder, order: number, room: number, isAdaptive = false) {
    const levels = range(order).map((level) => module.laneArray(`level${level}`, room));
    [this.state, ...this.differences] = levels;
    this.change = module.laneArray("stepChange", room);
    this.time = module.laneArray("time", 1);
    this.weights = module.sharedArray("weights", order);
    this.guess = module.sharedArray("guess", order - 1);
    this.tolerance = module.sharedArray("tolerance", 1);
    this.used = module.sharedArray("used", 1);
    this.isAdaptive = isAdaptive;
    if (isAdaptive) this.declareComparison(module);
    module.procedure("flush", [], null, (code) =>
      code.for(0, this.length(), (i) => {
        for (const level of levels) {
          const value = level.get(i);
          level.set(i, value.abs().is("<", NEGLIGIBLE).select(0, value));
        }
      }),
    );
  }

  /** Declares `compare`, as a `VariableStepper` has it. It takes single entries, whatever the lanes hold. */
  private declareComparison(module: ModuleBuilder): void {
    const prediction = module.sharedArray("prediction", this.differences.length);
    const compared = module.sharedArray("compared", 3);
    module.procedure("compare", ["int", "int"], null, (code, from, to) => {
      const weights = this.differences.map((_, k) => prediction.get(k));
      const extremes = [0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY].map((start) =>
        code.variable(code.real(start)),
      );
      const [largest, low, high] = extremes;
      code.for(from, to, (i) => {
        const [state, change, ...earlier] = [this.state, this.change, ...this.differences].map((level) =>
          level.across(0).get(i),
        );
        const deviation = change
          .minus(code.sum(earlier.map((difference, k) => difference.times(weights[k]))))
          .abs();
        const value = state.plus(change);
        // Selections, since `max` takes several instructions to pass a NaN on, and no attempt that succeeds has one.
        largest.value = deviation.is(">", largest.value).select(deviation, largest.value);
        low.value = value.is("<", low.value).select(value, low.value);
        high.value = value.is(">", high.value).select(value, high.value);
      });
      for (const [k, { value }] of extremes.entries()) compared.set(k, value);
    });
  }

  /** How much of each level is in use. With `entryLanes`, that counts vectors of entries. */
  length(): Int {
    return this.used.get(0).toInt();
  }

  /** Adds a step's change to an entry of the state, and makes it the newest difference. */
  commit(index: IntLike, change: Real): void {
    const { state, differences } = this;
    const shifted = [change, ...differences.slice(0, -1).map((difference) => difference.get(index))];
    state.set(index, state.get(index).plus(change));
    for (const [k, difference] of differences.entries()) difference.set(index, shifted[k]);
  }
}

/**
 * Declares the procedures `attempt`, `accept`, and `step`, which is both.
 *
 * `solve` leaves in `levels.change` each lane's step to its own `levels.time`, or a value that is not finite where
 * that fails. It returns 1 if it knows that all lanes have failed, else 0. `finish` follows the commit of the change.
 */
export function writeStep(
  module: ModuleBuilder,
  levels: Levels,
  solve: (code: Code) => Int,
  finish: (code: Code) => void,
): void {
  const attempt = module.procedure("attempt", [], "int", (code) => code.return(solve(code)));
  const accept = module.procedure("accept", [], null, (code) => {
    code.for(0, levels.length(), (entry) => levels.commit(entry, levels.change.get(entry)));
    finish(code);
  });
  module.procedure("step", [], "int", (code) => {
    const hasFailed = attempt();
    accept();
    code.return(hasFailed);
  });
}
