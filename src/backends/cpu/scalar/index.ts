import { costOfFormulas } from "../../../codegen/index.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import type { ScalarPlan } from "../../scalar-plan.ts";
import type { TunedKernel } from "../kernel.ts";
import { NewtonArrays, writeNewtonStep } from "../newton-step.ts";
import { writeLinearStep } from "./linear-step.ts";
import { scalarPasses } from "./newton-passes.ts";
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
    write(module, levels) {
      const problem = new KernelProblem(module, space, levels);
      if (linear) return writeLinearStep(module, problem);
      const arrays = new NewtonArrays(module, levels, 1, space.size);
      writeNewtonStep(module, arrays, scalarPasses(module, problem, arrays));
    },
  };
}
