import { vectors } from "../../numerics/vectors.ts";
import type { LinearisedTerms, StageSolver } from "../discretisation.ts";
import { BlockTridiagonal } from "./block-tridiagonal.ts";
import { ComplexTridiagonal } from "./complex-tridiagonal.ts";
import { PairTridiagonal } from "./pair-tridiagonal.ts";
import type { System } from "./system.ts";
import { type LineSolver, Tridiagonal } from "./tridiagonal.ts";

/** Newton's equations on a scalar line, by the solver that is written for their number of stages. */
export function scalarStageSolver(
  system: System,
  weights: Float64Array,
  dt: number,
  terms: LinearisedTerms,
): StageSolver {
  const isFixed = system.forcing.fixedSlope || terms === "transport";
  const solver = chooseSolver(system, weights, isFixed);
  const slopes = vectors(system.nodes, Math.sqrt(weights.length));
  let isFactored = false;
  return {
    factor(stages) {
      if (isFactored) return;
      for (let s = 0; s < stages.length && terms === "all"; s++)
        system.forcing.slopes(stages[s].state, stages[s].time, slopes[s]);
      solver.factor(dt, slopes);
      isFactored = isFixed;
    },
    solve: (values) => solver.solve(values),
    isIndefinite: () => solver instanceof Tridiagonal && solver.inversePivot.some((inverse) => inverse < 0),
  };
}

function chooseSolver(system: System, weights: Float64Array, stagesShareSlopes: boolean): LineSolver {
  if (weights.length === 1) return new Tridiagonal(system, weights[0]);
  if (weights.length === 9) return new BlockTridiagonal(system, weights);
  const isComplex = stagesShareSlopes && weights[0] === weights[3] && weights[1] === -weights[2];
  return isComplex
    ? new ComplexTridiagonal(system, [weights[0], weights[2]])
    : new PairTridiagonal(system, weights);
}
