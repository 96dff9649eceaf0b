import type { Code, IntLike, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { Elimination, type Guess } from "./elimination.ts";
import { ForcingTable } from "./forcing.ts";
import type { KernelProblem } from "./problem.ts";

/** One solve finishes a linear step, so the outward pass commits it. A fixed matrix is factored once. */
export function writeLinearStep(module: ModuleBuilder, problem: KernelProblem): void {
  const { levels, weights } = problem;
  const { fixedSlope } = problem.line.terms;
  const elimination = new Elimination(module, problem);
  const table = ForcingTable.ifNeeded(module, problem);

  // The guess repeats the last change, so their two terms of BDF's sum are one.
  const rateWeights = weights.slice(1).map((weight, k) => -weight - (k === 0 ? weights[0] : 0));
  const plusGuess = (value: Real, node: IntLike): Real => value.plus(levels.differences[0]?.get(node) ?? 0);
  const trial = (node: IntLike): Real => plusGuess(levels.state.get(node), node);
  const guessIn = (code: Code): Guess => ({
    trial,
    rate: (node) => code.sum(levels.differences.map((past, k) => past.get(node).times(rateWeights[k]))),
    forcing: table ? (node) => table.get(node) : problem.forcing(code),
  });

  if (fixedSlope)
    module.procedure("prepare", [], null, (code) => elimination.inward(code, true, guessIn(code)));
  const tabulate = table && module.procedure("tabulate", [], null, (code) => table.fill(code, trial));
  module.procedure("step", [], "int", (code) => {
    problem.setClock(code);
    tabulate?.();
    const atMiddle = elimination.inward(code, !fixedSlope, guessIn(code));
    elimination.outward(code, atMiddle, (node, correction) =>
      levels.commit(node, plusGuess(correction, node)),
    );
    problem.imposeDirichlet();
    code.return(0);
  });
}
