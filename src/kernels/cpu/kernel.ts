import { type IntLike, type KernelArray, type ModuleBuilder, type Real, range } from "../../codegen/index.ts";

/**
 * A way to take BDF steps that is tuned for some problems. The sweeper turns it into code, and looks
 * after windows, pictures and threads.
 */
export interface TunedKernel {
  /** For the result's `kernel`. */
  name: string;
  /** Of one window's step, in arithmetic operations. A rough figure will do. */
  stepCost: number;
  /** The most windows that are worth stepping together, one in each lane. */
  lanes: number;
  /** A kernel that steps one window at a time may give this many lanes to neighbouring entries instead. */
  entryLanes?: number;
  /** The contents of shared arrays, by name. Numbers that are kept here leave the code the same. */
  tables: Record<string, Float64Array>;
  /**
   * Declares the kernel's arrays, and two procedures without parameters:
   *
   * - `prepare`, if it is needed, runs once the tables are in place.
   * - `step` takes every lane one step on, to its own `levels.time`. A lane whose step fails gets a
   *   state that is not finite. It returns an int: 1 if it knows that all lanes have failed, else 0.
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
  /** In its one entry, the time at which the coming step ends. */
  readonly time: KernelArray;

  constructor(module: ModuleBuilder, order: number, size: number) {
    const levels = range(order).map((level) => module.laneArray(`level${level}`, size));
    [this.state, ...this.differences] = levels;
    this.time = module.laneArray("time", 1);
    module.procedure("flush", [], null, (code) =>
      code.for(0, size, (i) => {
        for (const level of levels) {
          const value = level.get(i);
          level.set(i, value.abs().is("<", NEGLIGIBLE).select(0, value));
        }
      }),
    );
  }

  /** Adds a step's change to an entry of the state, and makes it the newest difference. */
  commit(index: IntLike, change: Real): void {
    const { state, differences } = this;
    const shifted = [change, ...differences.slice(0, -1).map((difference) => difference.get(index))];
    state.set(index, state.get(index).plus(change));
    for (const [k, difference] of differences.entries()) difference.set(index, shifted[k]);
  }
}
