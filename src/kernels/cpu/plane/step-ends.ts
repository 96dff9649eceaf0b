/** How a step begins and ends: between the sweeper's levels and the kernel's padded fields. */
import {
  type Code,
  type Int,
  type KernelArray,
  type ModuleBuilder,
  type Real,
  range,
} from "../../../codegen/index.ts";
import { dependsOnState, isNumber } from "../../../formula/tree.ts";
import type { SideNode } from "../../../space/plane/compiled/grid.ts";
import { LANES } from "../../../space/plane/compiled/layout.ts";
import { sideNodes } from "../../../space/plane/mesh.ts";
import { PINNING_ORDER } from "../../../space/plane/term-values.ts";
import { type StepFields, stored } from "./fields.ts";

/** Fills in `known`, and guesses the change: by extrapolation times `trust`, which is 1 or 0. */
export function writeBeginning(code: Code, fields: StepFields, trust: Real): void {
  const { grid, levels, change, next, known } = fields;
  const { equation, weights, dt } = fields.plan;
  const { species, mesh } = equation;
  const extrapolation = levels.differences.map((_, k) => levels.guess.get(k));
  const inRow = new Float64Array(grid.layout.width + LANES).fill(1, 0, grid.layout.width);
  const entryOf = (own: number, node: Int): Int => node.shifted(own * mesh.nodes);
  grid.setClock(code, levels.time.get(0).lane(0));
  const guessWeights = extrapolation.map((weight) => trust.times(weight));

  grid.forNodes(code, (nodes) => {
    const sources = species.map(({ source }) => source);
    const evaluated = grid.evaluate(code, sources, nodes);
    const isInside = grid.along(code, 0, inRow, nodes).is("!=", 0);
    for (const [own, source] of sources.entries()) {
      const [old, ...earlier] = [levels.state, ...levels.differences].map((level) =>
        level.across(1).get(entryOf(own, nodes.node)),
      );
      const guess = code.sum(guessWeights.map((weight, k) => earlier[k].times(weight)));
      const memory = code.sum(
        earlier.map((difference, k) => difference.times(stored(code, -weights[k + 1]))),
      );
      const place = grid.placeOf(own, nodes.at);
      change.across(1).set(place, isInside.select(guess, 0));
      next.across(1).set(place, isInside.select(old.plus(guess), 0));
      known
        .across(1)
        .set(place, isNumber(source, 0) ? memory : memory.plus(evaluated(source).times(stored(code, dt))));
    }
  });

  for (const [own, { sides }] of species.entries()) {
    for (const index of PINNING_ORDER) {
      const side = sides[index];
      const tree = side && (side.dirichlet ? side.value : side.inflow.value);
      if (!side || !tree || dependsOnState(tree) || (!side.dirichlet && isNumber(tree, 0))) continue;
      grid.forSide(code, index, (node) => {
        const value = grid.evaluate(code, [tree], node)(tree);
        const place = grid.placeOf(own, node.at);
        if (side.dirichlet) {
          next.set(place, value);
          change.set(place, value.minus(levels.state.across(0).get(entryOf(own, node.node))));
        } else
          known.set(place, known.get(place).plus(value.times(dt * sideNodes(mesh, index).areaPerVolume)));
      });
    }
  }
}

/** Adds the change to the levels. The Dirichlet entries get their values to the bit. */
export function writeCommit(code: Code, module: ModuleBuilder, fields: StepFields): void {
  const { grid, levels, change, next } = fields;
  const { species, mesh } = fields.plan.equation;
  const vectors = Math.ceil((species.length * mesh.nodes) / LANES);
  const unpadded: KernelArray = module.laneArray("unpadded", vectors + 1);
  // In order, so that each row overwrites what the one before it wrote beyond its end.
  for (const own of range(species.length)) {
    grid.forNodes(code, ({ at, node }) =>
      unpadded.across(1).set(node.shifted(own * mesh.nodes), change.across(1).get(grid.placeOf(own, at))),
    );
  }
  code.for(0, vectors, (index) => levels.commit(index, unpadded.get(index)));

  for (const [own, { sides }] of species.entries()) {
    const pin = ({ at, node }: SideNode): void =>
      levels.state.across(0).set(node.shifted(own * mesh.nodes), next.get(grid.placeOf(own, at)));
    for (const [index, side] of sides.entries()) if (side?.dirichlet) grid.forSide(code, index, pin);
  }
}
