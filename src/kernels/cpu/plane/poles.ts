import type { Code, Flag, KernelArray } from "../../../codegen/index.ts";
import { poleFactors } from "../../../formula/poles.ts";
import type { Expression } from "../../../formula/tree.ts";
import type { Nodes, SideNode } from "../../../space/plane/compiled/grid.ts";
import { passesPole } from "../root-check.ts";
import type { StepFields } from "./fields.ts";

/** Whether the step has carried some node across a pole of a reaction or an inflow, to a root that is not physical. */
export function hasPassedPole(code: Code, { grid, plan, next, change }: StepFields): Flag {
  const passes = code.variable(code.mask(false));
  const check = (
    factors: Expression[],
    place: Nodes | SideNode,
    read: (fields: KernelArray) => KernelArray,
  ): void => {
    const after = grid.valuesAt(read(next), place.at);
    const before = grid.valuesAt(read(change), place.at).map((z, own) => after[own].minus(z));
    const [from, to] = [before, after].map((state) =>
      factors.map(grid.evaluate(code, factors, place, state)),
    );
    passes.value = passes.value.or(passesPole(code, from, to));
  };
  const ofReactions = plan.equation.species.flatMap(({ reaction }) => poleFactors(reaction.value));
  if (ofReactions.length > 0)
    grid.forNodes(code, (nodes) => check(ofReactions, nodes, (array) => array.across(1)));
  for (const { side, inflow } of plan.cycles.flatMap(({ inflows }) => inflows)) {
    const factors = poleFactors(inflow.value);
    if (factors.length > 0) grid.forSide(code, side, (node) => check(factors, node, (array) => array));
  }
  return passes.value.any();
}
