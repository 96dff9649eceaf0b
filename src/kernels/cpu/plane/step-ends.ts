/** How a step begins and ends. */
import type { Code, Mask, Real } from "../../../codegen/index.ts";
import { dependsOnState, isNumber } from "../../../formula/tree.ts";
import { type Nodes, only } from "../../../space/plane/compiled/grid.ts";
import { PINNING_ORDER } from "../../../space/plane/term-values.ts";
import { passesPole } from "../root-check.ts";
import type { StepFields } from "./fields.ts";
import { termsAt } from "./residual.ts";

/** Fills in `known`, guesses the change, and measures the state. */
export function writeBeginning(code: Code, fields: StepFields): void {
  const { grid, levels, state, change, known, held } = fields;
  grid.setClock(code, levels.time.get(0).lane(0));
  // In order, so that each row overwrites what the one before it wrote past its end.
  for (const [species, { source }] of grid.plane.species.entries()) {
    const size = grid.sum(code, (nodes) => {
      const earlier = levels.differences.map((level) => grid.unpadded(level).get(species, nodes));
      const guess = code.sum(earlier.map((difference, k) => difference.times(levels.guess.get(k))));
      const memory = code.sum(earlier.map((difference, k) => difference.times(levels.weights.get(k + 1))));
      change.set(species, nodes, only(grid.isInRow(code, nodes), guess));
      known.set(species, nodes, grid.evaluate(code, [source], nodes)[0].minus(memory));
      return state.get(species, nodes).abs();
    });
    held.set(species, size);
  }
  forGivenSides(code, fields, "flux", (species, node, flux, side) =>
    known.set(species, node, known.get(species, node).plus(flux.times(grid.tables.areaPerVolume.get(side)))),
  );
}

/** Over the Dirichlet values, or over the fluxes that hold no species. */
export function forGivenSides(
  code: Code,
  { grid }: StepFields,
  kind: "value" | "flux",
  take: (species: number, node: Nodes, value: Real, side: number) => void,
): void {
  for (const [species, { sides }] of grid.plane.species.entries()) {
    for (const index of PINNING_ORDER) {
      const side = sides[index];
      if (!side || side.dirichlet !== (kind === "value") || dependsOnState(side.value)) continue;
      if (side.dirichlet || !isNumber(side.value, 0))
        grid.forSide(code, index, (node) =>
          take(species, node, grid.evaluate(code, [side.value], node)[0], index),
        );
    }
  }
}

/** Whether the step has carried some node across a pole of a reaction or an inflow, to a root that is not physical. */
export function hasPassedPole(code: Code, { grid, state, change }: StepFields): Mask {
  const passes = code.variable(code.mask(false));
  for (const [species, { reaction, sides }] of grid.plane.species.entries()) {
    if (![reaction, ...sides].some((term) => term?.poles.length)) continue;
    grid.forNodes(code, (nodes) => {
      const before = state.at(nodes);
      const after = change.at(nodes).map((z, index) => before[index].plus(z));
      for (const { poles, where } of termsAt(code, grid, species, nodes)) {
        const [from, to] = [before, after].map((values) => grid.evaluate(code, poles, nodes, values));
        passes.value = passes.value.or(where.and(passesPole(code, from, to)));
      }
    });
  }
  return passes.value;
}
