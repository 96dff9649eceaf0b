import {
  type Code,
  costOfFormulas,
  type IntLike,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import { Elimination, type NodeTerms } from "./elimination.ts";
import type { Forcing, KernelProblem } from "./problem.ts";

/** In arithmetic operations. A costlier forcing gets a loop of its own: it would evict the recurrences from the registers. */
const COSTLIEST_INLINE_FORCING = 30;

/** One solve finishes a linear step, so the outward pass commits it. A fixed matrix is factored once. */
export function writeLinearStep(module: ModuleBuilder, problem: KernelProblem): void {
  const { levels, weights } = problem;
  const { value, slope, fixedSlope, from, to } = problem.line.terms;
  const elimination = new Elimination(module, problem);
  const isInline = costOfFormulas(fixedSlope ? [value] : [value, slope]) <= COSTLIEST_INLINE_FORCING;

  // The guess repeats the last change, so their two terms of BDF's sum are one.
  const guessAt = (code: Code, node: IntLike): Real => levels.differences[0]?.get(node) ?? code.real(0);
  const rateAt = (code: Code, node: IntLike): Real =>
    code.sum(
      levels.differences.map((past, k) => past.get(node).times(-weights[k + 1] - (k === 0 ? weights[0] : 0))),
    );

  const tabulated = (): ((code: Code) => (node: IntLike) => Forcing) => {
    const sources = module.laneArray("sources", problem.nodes);
    const growths = fixedSlope ? problem.fixedGrowth : module.laneArray("growths", problem.nodes);
    const tabulate = module.procedure("tabulate", [], null, (code) => {
      const forcingAt = problem.forcing(code);
      code.for(from, to, (node) => {
        const { source, growth } = forcingAt(node, levels.state.get(node).plus(guessAt(code, node)));
        sources.set(node, source);
        if (!fixedSlope) growths.set(node, growth);
      });
    });
    return () => {
      tabulate();
      return (node) => ({ source: sources.get(node), growth: growths.get(node) });
    };
  };
  const forcing = isInline ? (code: Code) => problem.forcing(code) : tabulated();

  const termsIn = (code: Code): ((node: IntLike) => NodeTerms) => {
    const forcingAt = forcing(code);
    return (node) => {
      const trial = levels.state.get(node).plus(guessAt(code, node));
      return { trial, rate: rateAt(code, node), ...forcingAt(node, trial) };
    };
  };

  if (fixedSlope)
    module.procedure("prepare", [], null, (code) => elimination.inward(code, true, termsIn(code)));
  module.procedure("step", [], "int", (code) => {
    problem.setClock(code);
    const atMiddle = elimination.inward(code, !fixedSlope, termsIn(code));
    elimination.outward(code, atMiddle, (node, correction) =>
      levels.commit(node, guessAt(code, node).plus(correction)),
    );
    problem.imposeDirichlet();
    code.return(0);
  });
}
