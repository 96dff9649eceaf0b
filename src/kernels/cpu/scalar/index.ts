import type { ScalarPlan } from "../../scalar-plan.ts";
import type { TunedKernel } from "../kernel.ts";
import { NewtonArrays, writeNewtonStep } from "../newton-step.ts";
import { linearKernel } from "./linear-kernel.ts";
import { scalarPasses } from "./newton-passes.ts";
import { KernelProblem } from "./problem.ts";

const NEWTON_PASSES = 2;

/** The kernel for one species whose matrix is tridiagonal, and nonlinear at most through its reaction. */
export function scalarKernel(plan: ScalarPlan): TunedKernel {
  const { space } = plan;
  const onePass = linearKernel(plan);
  if (space.terms.linear) return onePass;
  return {
    ...onePass,
    name: `Newton with ${onePass.name}`,
    stepCost: onePass.stepCost * NEWTON_PASSES,
    write(module, levels) {
      const problem = new KernelProblem(module, space, levels);
      const arrays = new NewtonArrays(module, levels, 1, space.size);
      writeNewtonStep(module, arrays, scalarPasses(module, problem, arrays));
    },
  };
}
