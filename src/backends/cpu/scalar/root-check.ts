import type { ModuleBuilder, Real } from "../../../codegen/index.ts";
import { poleFactors } from "../../../formula/poles.ts";
import type { NewtonPass } from "./newton-pass.ts";
import type { KernelProblem } from "./problem.ts";

/**
 * Newton's method can settle on a root that no smaller step leads to: beyond a pole of the reaction, or
 * past a blow-up, where the matrix is indefinite and the change is larger than the state.
 * Returns a procedure that gives 0 in the lanes whose `change` is such a root, and 1 in the others.
 */
export function writeRootCheck(
  module: ModuleBuilder,
  problem: KernelProblem,
  { change, inversePivot }: NewtonPass,
): (changeSum: Real, stateSum: Real) => Real {
  const { levels, nodes } = problem;
  const { value, from, to } = problem.line.terms;
  const factors = poleFactors(value);
  return module.procedure("isPhysical", ["real", "real"], "real", (code, changeSum, stateSum) => {
    const isIndefinite = code.variable(code.mask(false));
    const mayExceedState = changeSum.times(nodes).is(">", stateSum);
    code.if(mayExceedState.any(), () =>
      code.for(0, nodes, (node) => {
        isIndefinite.value = isIndefinite.value.or(inversePivot.get(node).is("<", 0));
      }),
    );
    const hasLeapt = code.variable(code.mask(false));
    code.if(isIndefinite.value.any(), () => {
      const [largestChange, largestValue] = [change, levels.state].map((array) => {
        const largest = code.variable(code.real(0));
        code.for(0, nodes, (node) => {
          largest.value = largest.value.max(array.get(node).abs());
        });
        return largest.value;
      });
      hasLeapt.value = isIndefinite.value.and(largestChange.is(">", largestValue));
    });

    if (factors.length > 0) {
      const factorsAt = problem.formulas(code, factors);
      code.for(from, to, (node) => {
        const u = levels.state.get(node);
        const [before, after] = [u, u.plus(change.get(node))].map((value) => factorsAt(node, value));
        for (const [k, factor] of before.entries()) {
          const falls = factor.is(">", 0).and(after[k].is("<", 0));
          hasLeapt.value = hasLeapt.value.or(falls).or(factor.is("<", 0).and(after[k].is(">", 0)));
        }
      });
    }
    code.return(hasLeapt.value.select(0, 1));
  });
}
