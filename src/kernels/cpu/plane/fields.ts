import {
  type Code,
  type Int,
  type KernelArray,
  type ModuleBuilder,
  type Real,
  range,
} from "../../../codegen/index.ts";
import { DEEPEST_DAMPING } from "../../../space/plane/adi.ts";
import type { PreparedPlane } from "../../../space/plane/compiled/equation.ts";
import { type Fields, Grid } from "../../../space/plane/compiled/grid.ts";
import type { Levels } from "../kernel.ts";
import { NewtonArrays } from "../newton-step.ts";
import { CYCLE, SUMMARY } from "./cycles.ts";

/** The arrays of a step, which solves for its change z:  weights[0] z = known + reaction and inflows - (A_x + A_y) (u + z) */
export class StepFields extends NewtonArrays {
  readonly grid: Grid;
  readonly state: Fields;
  readonly change: Fields;
  /** u + z */
  readonly trial: Fields;
  /** All that holds no unknown: BDF's memory, the source, and the fluxes that are given. */
  readonly known: Fields;
  /** The right side of an alternating-direction cycle, and that of its coming half pass. Past a row's end they are 0. */
  readonly given: Fields;
  readonly right: Fields;
  private readonly summary: KernelArray;
  private readonly cycles: KernelArray;

  constructor(module: ModuleBuilder, levels: Levels, prepared: PreparedPlane) {
    super(module, levels, prepared.formulas.species.length);
    const grid = new Grid(module, prepared);
    this.grid = grid;
    [this.state, this.change] = [levels.state, levels.change].map((array) => grid.unpadded(array));
    [this.trial, this.known, this.given, this.right] = ["trial", "known", "given", "right"].map((name) =>
      grid.padded(name),
    );
    this.summary = module.sharedArray("summary", SUMMARY.length);
    this.cycles = module.sharedArray("cycles", CYCLE.count * this.species * (DEEPEST_DAMPING + 1));
  }

  /** Writes u + z. */
  writeSum(code: Code, target: Fields): void {
    for (const species of range(this.species))
      this.grid.forNodes(code, (nodes) =>
        target.set(species, nodes, this.state.get(species, nodes).plus(this.change.get(species, nodes))),
      );
  }

  planned(entry: (typeof SUMMARY)[number]): Real {
    return this.summary.get(SUMMARY.indexOf(entry));
  }

  cycle(damping: Int, species: number, entry: keyof typeof CYCLE): Real {
    return this.cycles.get(
      damping.times(this.species * CYCLE.count).shifted(species * CYCLE.count + CYCLE[entry]),
    );
  }
}
