import type { Code, IntLike, KernelArray, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { Elimination } from "./elimination.ts";
import { ForcingTable } from "./forcing.ts";
import type { KernelProblem } from "./problem.ts";

/** The procedures of one pass of Newton's method, on a step's change z. */
export interface NewtonPass {
  change: KernelArray;
  inversePivot: KernelArray;
  /** Must follow any other write to `change`. */
  begin(): void;
  /** Corrects z in the lanes where `active` is not 0. Returns the sums of the magnitudes of the correction and of z. */
  correct(active: Real): { moved: Real; changed: Real };
  /**
   * Only the forcing is nonlinear, so what its tangent missed is all that is left of the residual after
   * `correct`. Returns its sum, or some part of that beyond `limit`. It must come between two passes.
   */
  missed(limit: Real): Real;
}

export function writeNewtonPass(module: ModuleBuilder, problem: KernelProblem): NewtonPass {
  const { levels, weights, nodes } = problem;
  const { from, to } = problem.line.terms;
  const elimination = new Elimination(module, problem);
  const table = ForcingTable.ifNeeded(module, problem);
  const change = module.laneArray("change", nodes);
  const changeSum = module.laneArray("changeSum", 1);
  // The outward pass has no more use for an entry of the right-hand side once it has its correction.
  const corrections = elimination.reduced;
  const trial = (node: IntLike): Real => levels.state.get(node).plus(change.get(node));
  const rate = (code: Code, node: IntLike): Real =>
    code.sum([change, ...levels.differences].map((changes, k) => changes.get(node).times(-weights[k])));

  const tabulate = table && module.procedure("tabulate", [], null, (code) => table.fill(code, trial));

  const correct = module.procedure("correct", ["real"], "real", (code, active) => {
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
    changeSum.set(0, changed.value);
    code.return(moved.value);
  });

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

  return {
    change,
    inversePivot: elimination.inversePivot,
    begin: () => tabulate?.(),
    correct: (active) => ({ moved: correct(active), changed: changeSum.get(0) }),
    missed,
  };
}
