import { costOfFormulas } from "../../../codegen/index.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import type { ScalarPlan } from "../../scalar-plan.ts";
import type { TunedKernel } from "../kernel.ts";
import { writeLinearStep } from "./linear-step.ts";
import { KernelProblem, problemTables } from "./problem.ts";

/** In arithmetic operations a node. */
const SOLVE_COST = 20;
const FACTOR_COST = 20;

/** The kernel for one species that takes one tridiagonal solve a step. */
export function linearKernel({ space, windows }: ScalarPlan): TunedKernel {
  const { value, slope, fixedSlope } = space.terms;
  const passCost =
    SOLVE_COST + (fixedSlope ? costOfFormulas([value]) : FACTOR_COST + costOfFormulas([value, slope]));
  return {
    name: "two-ended Thomas",
    stepCost: space.size * passCost,
    lanes: 2,
    tables: problemTables(space, bdfFormula(windows.order).denominator * windows.timeStep),
    write: (module, levels) => writeLinearStep(module, new KernelProblem(module, space, levels)),
  };
}
