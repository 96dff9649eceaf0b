import { bdfFormula } from "../../numerics/bdf.ts";
import type { Model } from "../../problem/model.ts";
import { parseFormulas } from "../../problem/spec.ts";
import { forcingCost } from "./forcing-code.ts";
import { kernelCode } from "./kernel-code.ts";
import type { Program } from "./task.ts";

/** Two windows are four recurrences, which fill x86-64's 16 floating-point registers. */
const LANES = 2;
/** In arithmetic operations a node. */
const COSTLIEST_INLINE_FORCING = 30;
const SOLVE_COST = 20;
const FACTOR_COST = 20;
const NEWTON_PASSES = 2;

let programCount = 0;

/** A run's kernels: one for a single window and, where it pays, one that interleaves several. They agree to the bit. */
export class Programs {
  /** The most windows that a kernel steps together. */
  readonly lanes: number;
  /** Of one window's step, in arithmetic operations. */
  readonly stepCost: number;
  private readonly model: Model;
  private readonly isTabulated: boolean;
  private readonly made = new Map<number, Program>();

  constructor(model: Model) {
    const { terms, system } = model;
    const forcing = forcingCost(terms);
    const pass = forcing + SOLVE_COST + (terms.fixedSlope ? 0 : FACTOR_COST);
    this.model = model;
    this.isTabulated = forcing > COSTLIEST_INLINE_FORCING;
    this.lanes = terms.fixedSlope && !this.isTabulated ? LANES : 1;
    this.stepCost = system.nodes * pass * (terms.linear ? 1 : NEWTON_PASSES);
  }

  withLanes(lanes: number): Program {
    const program = this.made.get(lanes) ?? this.create(lanes);
    this.made.set(lanes, program);
    return program;
  }

  private create(lanes: number): Program {
    const { model, isTabulated } = this;
    const { spec, terms, timeStep } = model;
    const { nodes, spacing, massCoupling, lower, upper, ends } = model.system;
    const { order } = spec.parareal;
    const { left, right } = parseFormulas(spec.problem);
    const dirichlet = ends.map((end) => end.dirichlet);
    const middle = nodes >> 1;
    const shape = { nodes, order, massCoupling, dirichlet, terms, lanes, isTabulated, middle };
    const dt = bdfFormula(order).denominator * timeStep;
    const scaled = [Float64Array.of(1, 6 / spacing, ends[0].leak, ends[1].leak), lower, upper].map((table) =>
      table.map((value) => dt * value),
    );
    return {
      id: programCount++,
      source: kernelCode(shape, [left, right]),
      tables: [...scaled, ...terms.space],
      timeStep,
    };
  }
}
