import { costOfFormulas } from "../../../codegen/index.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import type { ScalarPlan } from "../../scalar-plan.ts";
import type { TunedKernel } from "../kernel.ts";
import { writeLinearStep } from "./linear-step.ts";
import { writeNewtonStep } from "./newton-step.ts";
import { KernelProblem, problemTables } from "./problem.ts";

/** In arithmetic operations a node. */
const SOLVE_COST = 20;
const FACTOR_COST = 20;
const NEWTON_PASSES = 2;

/** The kernel for one species whose matrix is tridiagonal, and nonlinear at most through its reaction. */
export function scalarKernel({ space, windows }: ScalarPlan): TunedKernel {
  const { value, slope, linear, fixedSlope } = space.terms;
  const passCost =
    SOLVE_COST + (fixedSlope ? costOfFormulas([value]) : FACTOR_COST + costOfFormulas([value, slope]));
  return {
    name: `${linear ? "" : "Newton with "}two-ended Thomas`,
    stepCost: space.size * passCost * (linear ? 1 : NEWTON_PASSES),
    lanes: 2,
    tables: problemTables(space, bdfFormula(windows.order).denominator * windows.timeStep),
    write: (module, levels) =>
      (linear ? writeLinearStep : writeNewtonStep)(module, new KernelProblem(module, space, levels)),
  };
}
