import {
  type Code,
  type Int,
  type IntLike,
  type ModuleBuilder,
  type Real,
  range,
} from "../../../codegen/index.ts";
import { LANES } from "../../../space/plane/compiled/layout.ts";
import type { StepFields } from "./fields.ts";

/** So many differences are kept; then the method starts again. Their slots follow the newest round's and the last's. */
const DEPTH = 4;
const [NEWEST, LAST, DIFFERENCES] = [0, 1, 2];
/** A solve ends when a round moves this share of what the first did, or after so many rounds. */
const REDUCTION = 1e-3;
const MOST_ROUNDS = 17;
/** A difference that keeps less of its square than this, beside the earlier ones, holds only rounding. */
const LEAST_NEW_SHARE = 1e-10;
const LEAST_SIZE = 1e-300;

/**
 * Repeats a `round` of a linear iteration on the change, with Anderson's acceleration. Where a stiff reaction has sharp
 * edges, a few modes shrink slowly or even grow. So each round starts from that mixture of the last ones' results whose
 * corrections cancel best. A slot holds a correction, with each species in the unit of its size, and its result.
 */
export function mixingProcedure(
  module: ModuleBuilder,
  fields: StepFields,
  round: () => void,
): (negligible: Real) => void {
  const { grid, levels, change, moved, held, changed } = fields;
  const length = Math.ceil((fields.species * grid.layout.width * grid.layout.height) / LANES);
  const [corrections, results] = ["corrections", "results"].map((name) =>
    module.laneArray(name, (DIFFERENCES + DEPTH) * (length + 1)),
  );
  const inverseSquares = module.sharedArray("inverseSquares", DIFFERENCES + DEPTH);
  const entryOf = (slot: Int, index: Int): Int => slot.times(length + 1).plus(index);

  const dot = module.procedure("dot", ["int", "int"], "real", (code, first, second) => {
    const sum = code.variable(code.real(0));
    code.for(0, length, (i) => {
      sum.value = sum.value.plus(
        corrections.get(entryOf(first, i)).times(corrections.get(entryOf(second, i))),
      );
    });
    code.return(sum.value.sumOfLanes());
  });
  const subtract = module.procedure(
    "subtract",
    ["int", "int", "real", "int"],
    null,
    (code, to, from, factor, other) =>
      code.for(0, length, (i) => {
        for (const slots of [corrections, results])
          slots.set(
            entryOf(to, i),
            slots.get(entryOf(from, i)).minus(factor.times(slots.get(entryOf(other, i)))),
          );
      }),
  );
  const project = (code: Code, slot: IntLike, end: Int): void =>
    code.for(DIFFERENCES, end, (k) => subtract(slot, slot, dot(slot, k).times(inverseSquares.get(k)), k));
  const mix = (code: Code, earlierRounds: Int): void => {
    const slot = earlierRounds.minus(1).remainder(DEPTH).plus(DIFFERENCES);
    code.if(earlierRounds.is(">", 0), () => {
      subtract(slot, NEWEST, 1, LAST);
      const least = dot(slot, slot).times(LEAST_NEW_SHARE).max(LEAST_SIZE);
      project(code, slot, slot);
      const square = dot(slot, slot);
      inverseSquares.set(slot, square.is(">", least).select(square.inverse(), 0));
    });
    subtract(LAST, NEWEST, 0, NEWEST);
    project(code, NEWEST, slot.plus(1));
    code.for(0, length, (i) => levels.change.set(i, results.get(i)));
  };

  return module.procedure("mixRounds", ["real"], null, (code, negligible) => {
    const all = range(fields.species);
    const [units, totals] = [0, 1].map(() => all.map(() => code.variable(code.real(0))));
    const goal = code.variable(negligible);
    code.for(0, length, (i) => results.set(i, levels.change.get(i)));
    code.for(0, MOST_ROUNDS, (count) => {
      round();
      const isFirst = count.is("==", 0);
      const sizes = all.map((species) => {
        const unit = isFirst.select(
          held.get(species).plus(changed.get(species)).max(LEAST_SIZE).inverse(),
          units[species].value,
        );
        const size = grid.sum(code, (nodes) => {
          const correction = change.get(species, nodes).minus(grid.unpadded(results).get(species, nodes));
          grid.unpadded(corrections).set(species, nodes, correction.times(unit));
          return correction.abs();
        });
        [units[species].value, totals[species].value] = [unit, totals[species].value.plus(size)];
        return size.times(unit);
      });
      code.breakIf(code.sum(sizes).is(">", goal.value).all().not());
      goal.value = isFirst.select(code.sum(sizes).times(REDUCTION).max(negligible), goal.value);
      code.for(0, length, (i) => results.set(i, levels.change.get(i)));
      mix(code, count);
    });
    for (const species of all) moved.set(species, totals[species].value);
  });
}
