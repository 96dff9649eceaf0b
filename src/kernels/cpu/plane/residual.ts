import { algebraOf, applyBlock, invertBlock, product } from "../../../codegen/blocks.ts";
import { type Code, type Int, type Mask, type Real, range } from "../../../codegen/index.ts";
import { dependsOnState } from "../../../formula/tree.ts";
import type { KernelTerm } from "../../../space/plane/compiled/equation.ts";
import type { Grid, Nodes } from "../../../space/plane/compiled/grid.ts";
import { PlaneRows } from "../../../space/plane/rows.ts";
import { isFactored } from "./cycles.ts";
import type { StepFields } from "./fields.ts";

/** A species' reaction, then its inflows that hold a species. Each is evaluated at every node, and counts on its side alone. */
export function termsAt(
  code: Code,
  grid: Grid,
  species: number,
  nodes: Nodes,
): (KernelTerm & { weight: Real; where: Mask })[] {
  const { reaction, sides } = grid.plane.species[species];
  const isFree = grid.isFree(code, species, nodes);
  const inflows = sides.flatMap((side, index) => {
    if (!side || !dependsOnState(side.value)) return [];
    const end = (index % 2) * (grid.plane.axes[index >> 1].nodes - 1);
    const where = isFree.and(grid.isWithin(code, index >> 1, [end, end + 1], nodes));
    return { ...side, weight: grid.tables.areaPerVolume.get(index), where };
  });
  return [{ ...reaction, weight: code.real(1), where: isFree }, ...inflows];
}

/**
 * The first part of a pass: the step's residual after `PlaneRows`' solve at each node, into `given` and `right`. With
 * `isLinearised`, the terms are their tangents at the state of the last pass without it.
 *
 * `stiffness` is the largest square of a slope beside its shift; `isIndefinite` tells of a negative determinant.
 */
export function writeResidual(
  code: Code,
  fields: StepFields,
  damping: Int,
  isLinearised: Int,
): { stiffness: Real; isIndefinite: Mask } {
  const { grid, change, known, given, right, levels, trial } = fields;
  const { height, pitch, length } = grid.layout;
  const { axes, species: equations } = grid.plane;
  const all = range(fields.species);
  const rows = new PlaneRows(algebraOf(code));
  const [stiffness, isIndefinite] = [code.variable(code.real(0)), code.variable(code.mask(false))];
  const latest = isLinearised.times(all.length * length);
  writeTrial(code, fields, latest);

  grid.forRows(code, (j) => {
    const past = axes[1].periodic ? (height - 1) * pitch : pitch;
    const vertical = [j.is("==", 0).selectInt(past, -pitch), j.is("==", height - 1).selectInt(-past, pitch)];
    return (nodes) => {
      const at = nodes.at.plus(latest);
      const neighbours = [[at.shifted(-1), at.shifted(1)], vertical.map((offset) => at.plus(offset))];
      const [state, tangentPoint] = [trial.at({ ...nodes, at }), trial.at(nodes)];
      const terms = all.map((species) => termsAt(code, grid, species, nodes));
      const loads = grid.loads(code, terms, nodes, isFactored(grid.plane) ? tangentPoint : state);
      const alongTangents = applyBlock(
        rows.slopes(loads),
        state.map((value, species) => value.minus(tangentPoint[species])),
      );
      const residuals = all.map((species) => {
        const directions = neighbours.map((places, direction) => {
          const [behind, ahead] = places.map((at) =>
            trial.get(species, { ...nodes, at }).minus(state[species]),
          );
          return { conductance: grid.tables.conductances.get(2 * species + direction), behind, ahead };
        });
        const robin = axes.map(({ periodic }, direction) =>
          periodic ? 0 : grid.along(direction, grid.tables[`robin ${species} ${direction}`], nodes),
        );
        const rate = known.get(species, nodes).minus(change.get(species, nodes).times(levels.weights.get(0)));
        const residual = rows.residual(rate, directions, [
          ...loads[species],
          { weight: code.sum(robin), value: state[species] },
        ]);
        return terms[species][0].where.select(
          residual.plus(isFactored(grid.plane) ? alongTangents[species] : 0),
          0,
        );
      });

      // The line solves hold a uniform slope.
      const slopes = rows.slopes(
        loads.map((row, species) => row.slice(Number(equations[species].isUniform))),
      );
      const [inverseShifts, gains] = (["inverseShift", "gain"] as const).map((entry) =>
        all.map((species) => fields.cycle(damping, species, entry)),
      );
      const block = rows.block(slopes, inverseShifts);
      const { inverse, sign } = isFactored(grid.plane)
        ? invertBlock(code, block)
        : { inverse: block, sign: null };
      for (const [species, solved] of rows.reactionSolve(inverse, inverseShifts, gains, residuals).entries())
        for (const target of [given, right]) target.set(species, nodes, solved);
      if (!sign) return;
      // A product of two opposite entries is the same in any units.
      const scaled = slopes.map((row, species) => row.map((slope) => product(inverseShifts[species], slope)));
      const square = code.sum(
        all.flatMap((row) =>
          range(row + 1).map((column) => product(scaled[row][column], scaled[column][row]).abs()),
        ),
      );
      stiffness.value = square.is(">", stiffness.value).select(square, stiffness.value);
      isIndefinite.value = isIndefinite.value.or(sign.is("<", 0));
    };
  });
  return { stiffness: stiffness.value, isIndefinite: isIndefinite.value };
}

/** Writes u + z from `offset` on, where each row gets the neighbours that lie past its ends. */
function writeTrial(code: Code, { grid, state, change, trial, species }: StepFields, offset: Int): void {
  const last = grid.layout.width - 1;
  const sources = grid.plane.axes[0].periodic ? [last, 0] : [1, last - 1];
  const beside = (nodes: Nodes, i: number): Nodes => ({ ...nodes, at: nodes.at.plus(offset).shifted(i) });
  for (const index of range(species)) {
    grid.forNodes(code, (nodes) =>
      trial.set(index, beside(nodes, 0), state.get(index, nodes).plus(change.get(index, nodes))),
    );
    grid.forSide(code, 0, (first) => {
      for (const [end, i] of [-1, last + 1].entries())
        trial.set(index, beside(first, i), trial.get(index, beside(first, sources[end])));
    });
  }
}
