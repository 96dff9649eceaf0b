import type { Code, IntLike, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { poleFactors } from "../../../formula/poles.ts";
import { SETTLING } from "../../../stepping/newton.ts";
import type { NewtonArrays, NewtonPasses } from "../newton-step.ts";
import { anywhere, passesBlowUp, passesPole } from "../root-check.ts";
import { Elimination } from "./elimination.ts";
import { ForcingTable } from "./forcing.ts";
import type { KernelProblem } from "./problem.ts";

/** After a larger correction, relative to the state, the solve's own rounding needs another pass. */
const LARGEST_FINAL_CORRECTION = 1e-4;

/**
 * Only the forcing is nonlinear, so what its tangent missed is the whole residual after a pass. Where
 * that is rounding, no second solve is needed to confirm it.
 */
export function scalarPasses(
  module: ModuleBuilder,
  problem: KernelProblem,
  arrays: NewtonArrays,
): NewtonPasses {
  const { levels, weights, nodes } = problem;
  const { change } = arrays;
  const { value, from, to } = problem.line.terms;
  const elimination = new Elimination(module, problem);
  const table = ForcingTable.ifNeeded(module, problem);
  // The outward pass has no more use for an entry of the right-hand side once it has its correction.
  const corrections = elimination.reduced;
  const trial = (node: IntLike): Real => levels.state.get(node).plus(change.get(node));
  const rate = (code: Code, node: IntLike): Real =>
    code.sum([change, ...levels.differences].map((changes, k) => changes.get(node).times(-weights[k])));

  const tabulate = table && module.procedure("tabulate", [], null, (code) => table.fill(code, trial));

  const correct = module.procedure("correct", ["real"], null, (code, active) => {
    const atMiddle = elimination.inward(code, true, {
      trial,
      rate: (node) => rate(code, node),
      forcing: table ? (node) => table.get(node) : problem.forcing(code),
    });
    const isActive = active.is("!=", 0);
    const [moved, changed] = [0, 0].map((zero) => code.variable(code.real(zero)));
    elimination.outward(code, atMiddle, (node, proposed) => {
      const correction = module.lanes > 1 ? isActive.select(proposed, 0) : proposed;
      const z = change.get(node).plus(correction);
      change.set(node, z);
      corrections.set(node, correction);
      moved.value = moved.value.plus(correction.abs());
      changed.value = changed.value.plus(z.abs());
    });
    arrays.moved.set(0, moved.value);
    arrays.changed.set(0, changed.value);
  });

  /** Sums what the tangent missed, or enough of it to pass `limit`. A table is renewed on the way. */
  const missed = module.procedure("missed", ["real"], "real", (code, limit) => {
    const forcingAt = problem.forcing(code);
    const sum = code.variable(code.real(0));
    code.for(from, to, (node) => {
      const [u, correction] = [trial(node), corrections.get(node)];
      const [tangent, now] = [table?.get(node) ?? forcingAt(node, u.minus(correction)), forcingAt(node, u)];
      sum.value = sum.value.plus(
        now.source.minus(tangent.source).minus(tangent.growth.times(correction)).abs(),
      );
      if (table) table.set(node, now);
      else code.breakIf(sum.value.is(">", limit).all());
    });
    code.return(sum.value);
  });

  const isStray = module.procedure("isStray", [], "real", (code) => {
    const isIndefinite = () =>
      anywhere(code, 0, nodes, (node) => elimination.inversePivot.get(node).is("<", 0));
    const hasBlownUp = passesBlowUp(code, arrays, isIndefinite);
    const factors = poleFactors(value);
    const factorsAt = problem.formulas(code, factors);
    const hasPassedPole = anywhere(code, from, factors.length > 0 ? to : from, (node) =>
      passesPole(code, factorsAt(node, levels.state.get(node)), factorsAt(node, trial(node))),
    );
    code.return(hasBlownUp.or(hasPassedPole).select(1, 0));
  });

  return {
    beginStep: (code) => problem.setClock(code),
    beginIteration: () => tabulate?.(),
    correct,
    isExact(_, relativeCorrection) {
      const changed = arrays.changed.get(0);
      const negligible = arrays.held.get(0).times(SETTLING.predicted).plus(changed.times(SETTLING.rounding));
      const limit = negligible.times(weights[0]).times(problem.leastCapacity.get(0));
      return missed(limit).is("<=", limit).and(relativeCorrection.is("<", LARGEST_FINAL_CORRECTION));
    },
    isAcceptable: () => isStray().is("==", 0),
    endStep: () => problem.imposeDirichlet(),
  };
}
