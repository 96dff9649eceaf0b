import { applyBlock, blockOf, invertBlock, type Vector } from "../../../codegen/blocks.ts";
import type { Code, Int, Mask, Real } from "../../../codegen/index.ts";
import { slopeOrZero } from "../../../codegen/terms.ts";
import { type Expression, isNumber } from "../../../formula/tree.ts";
import type { Nodes } from "../../../space/plane/compiled/grid.ts";
import { LANES } from "../../../space/plane/compiled/layout.ts";
import { sideNodes } from "../../../space/plane/mesh.ts";
import { isFactored } from "./cycles.ts";
import { type StepFields, stored } from "./fields.ts";

/**
 * The first part of a correction: the step's residual, times gain (gain - dt J)^-1 at each node, into
 * `given` and `right`. Returns the lanes in which some node's matrix had a negative determinant.
 */
export function writeResidual(code: Code, fields: StepFields): Mask {
  const { grid, next, change, known, given, right } = fields;
  const { equation, cycles, weights } = fields.plan;
  if (equation.mesh.axes[0].periodic) wrapRows(code, fields);

  const isIndefinite = code.variable(code.mask(false));
  grid.forNodes(code, (nodes) => {
    const state = grid.valuesAt(next.across(1), nodes.at);
    const { loads, slopes } = loadsAt(code, fields, nodes, state);
    const free = cycles.map((_, own) => grid.isFree(code, own, nodes));
    let residuals = cycles.map((_, own) => {
      const place = grid.placeOf(own, nodes.at);
      const held = known
        .across(1)
        .get(place)
        .minus(change.across(1).get(place).times(stored(code, weights[0])));
      return free[own].select(held.plus(loads[own]).plus(diffusionAt(code, fields, own, nodes)), 0);
    });
    if (isFactored(cycles)) {
      const matrix = blockOf(cycles.length, (own, other) => {
        const slope = slopes[own][other];
        const entry = slope.constant === 0 ? slope : free[own].select(slope, 0);
        return own === other ? entry.plus(stored(code, 1)) : entry;
      });
      const { inverse, sign } = invertBlock(code, matrix);
      residuals = applyBlock(inverse, residuals);
      isIndefinite.value = isIndefinite.value.or(sign.is("<", 0));
    }
    for (const [own, residual] of residuals.entries())
      for (const target of [given, right]) target.across(1).set(grid.placeOf(own, nodes.at), residual);
  });
  return isIndefinite.value;
}

/** dt times the reactions and the inflows that hold a species; and their derivatives, times -dt over the other's gain. */
function loadsAt(
  code: Code,
  fields: StepFields,
  nodes: Nodes,
  state: Vector,
): { loads: Vector; slopes: Vector[] } {
  const { grid } = fields;
  const { equation, cycles, dt } = fields.plan;
  const terms = cycles.map(({ slopes, inflows }, own) => [
    { value: equation.species[own].reaction.value, slopes: slopes.map(slopeOrZero), side: null },
    ...inflows.map(({ side, inflow }) => ({
      value: inflow.value,
      slopes: inflow.byValue.map(slopeOrZero),
      side,
    })),
  ]);
  const trees = terms.flat().flatMap(({ value, slopes }) => [value, ...slopes]);
  const evaluated = grid.evaluate(code, trees, nodes, state);
  // An inflow is evaluated at every node, and counts on its side alone.
  const weighed = (tree: Expression, side: number | null, factor: number): Real => {
    if (isNumber(tree, 0)) return code.real(0);
    if (side === null) return evaluated(tree).times(stored(code, factor));
    const { nodes: count } = equation.mesh.axes[side >> 1];
    const table = new Float64Array(count + LANES);
    table[(side % 2) * (count - 1)] = factor * sideNodes(equation.mesh, side).areaPerVolume;
    const weight = grid.along(code, side >> 1, table, nodes);
    return weight.is("!=", 0).select(evaluated(tree).times(weight), 0);
  };
  return {
    loads: terms.map((own) => code.sum(own.map(({ value, side }) => weighed(value, side, dt)))),
    slopes: terms.map((own) =>
      cycles.map(({ gain }, other) =>
        code.sum(own.map(({ slopes, side }) => weighed(slopes[other], side, -dt / gain))),
      ),
    ),
  };
}

/** -dt (A_x + A_y) (u + z), from differences, so that its rounding does not grow with the level of u. */
function diffusionAt(code: Code, { grid, next, plan }: StepFields, own: number, nodes: Nodes): Real {
  const { at, vertical } = nodes;
  const valueAt = (place: Int): Real => next.across(1).get(grid.placeOf(own, place));
  // The rows wrap round even where y does not: there the operator gives the far row no weight.
  const neighbours = [[at.shifted(-1), at.shifted(1)], vertical.map((offset) => at.plus(offset))];
  const here = valueAt(at);
  const terms = plan.equation.species[own].operators.flatMap(({ lower, upper, loss }, direction) => {
    const weighed = (entries: Float64Array, value: Real): Real[] => {
      if (entries.every((entry) => entry === 0)) return [];
      const table = new Float64Array(entries.length + LANES);
      table.set(entries.map((entry) => -plan.dt * entry));
      return [grid.along(code, direction, table, nodes).times(value)];
    };
    const [before, after] = neighbours[direction].map((place) => valueAt(place).minus(here));
    return [...weighed(lower, before), ...weighed(upper, after), ...weighed(loss, here)];
  });
  return code.sum(terms);
}

/** Gives each row a copy of its far end on either side. */
function wrapRows(code: Code, { grid, next, plan }: StepFields): void {
  const { width } = grid.layout;
  grid.forSide(code, 0, ({ at }) => {
    for (const own of plan.cycles.keys()) {
      const first = grid.placeOf(own, at);
      next.set(first.shifted(-1), next.get(first.shifted(width - 1)));
      next.set(first.shifted(width), next.get(first));
    }
  });
}
