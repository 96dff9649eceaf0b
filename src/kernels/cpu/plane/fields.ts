import type { Code, KernelArray, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { lowerTerms } from "../../../codegen/terms.ts";
import { Grid } from "../../../space/plane/compiled/grid.ts";
import type { PlaneEquation } from "../../../space/plane/equation.ts";
import type { Levels } from "../kernel.ts";
import type { SpeciesCycle } from "./cycles.ts";

/** What stays the same in all of a run's steps. */
export interface StepPlan {
  equation: PlaneEquation;
  /** BDF's, for the step's own change and then for each earlier one. */
  weights: readonly number[];
  /** The step times BDF's denominator. */
  dt: number;
  cycles: SpeciesCycle[];
}

/**
 * The fields of a step, which solves for its change z:
 *
 *     weights[0] z = known + dt (reaction and inflows - (A_x + A_y) (u + z))
 *
 * Beyond a row's end they are zero, but for `known`, and `next` of a periodic row.
 */
export class StepFields {
  readonly plan: StepPlan;
  readonly grid: Grid;
  readonly levels: Levels;
  readonly change: KernelArray;
  /** u + z */
  readonly next: KernelArray;
  /** All that holds no unknown: BDF's memory, the source, and the fluxes that are given. */
  readonly known: KernelArray;
  /** The b of an alternating-direction cycle, and the right side of its coming half pass. */
  readonly given: KernelArray;
  readonly right: KernelArray;
  /** For each species, the sums of the magnitudes of the last correction, and of z and u + z. */
  readonly moved: KernelArray;
  readonly size: KernelArray;

  constructor(module: ModuleBuilder, plan: StepPlan, levels: Levels) {
    const grid = new Grid(module, plan.equation, lowerTerms);
    this.plan = plan;
    this.grid = grid;
    this.levels = levels;
    [this.change, this.next, this.known, this.given, this.right] = [
      "change",
      "next",
      "known",
      "given",
      "right",
    ].map((name) => grid.fields(name));
    [this.moved, this.size] = ["moved", "size"].map((name) => module.sharedArray(name, plan.cycles.length));
  }
}

/** A number that is read from memory: an engine would build a vector constant anew in every round of a loop. */
export function stored(code: Code, value: number): Real {
  return code.constants(Float64Array.of(value)).get(0);
}
