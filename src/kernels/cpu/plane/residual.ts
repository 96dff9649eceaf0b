import { algebraOf, applyBlock, invertBlock, product } from "../../../codegen/blocks.ts";
import { type Code, type Int, type Mask, type Real, range } from "../../../codegen/index.ts";
import { dependsOnState } from "../../../formula/tree.ts";
import type { KernelTerm } from "../../../space/plane/compiled/equation.ts";
import { type Fields, type Grid, type Nodes, only } from "../../../space/plane/compiled/grid.ts";
import { PlaneRows } from "../../../space/plane/rows.ts";
import { isFactored } from "./cycles.ts";
import type { StepFields } from "./fields.ts";

/** Where the diffusion's cycle goes first, the residual comes before it, and the solve at each node takes its result. */
export const PART = { whole: 0, residual: 1, solve: 2 };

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
    const where = grid.isWithin(code, index >> 1, [end, end + 1], nodes).and(isFree);
    return { ...side, weight: grid.tables.areaPerVolume.get(index), where };
  });
  return [{ ...reaction, weight: code.real(1), where: isFree }, ...inflows];
}

/**
 * The first part of a pass: the step's residual after `PlaneRows`' solve at each node, into `given` and `right`. With
 * `tangents`, the terms are linearised at a point, and a `PART` is done. `isStiff` tells of a slope whose square,
 * beside its shift's, exceeds `mildStiffness`; `isIndefinite` tells of a block with a negative determinant.
 */
export function writeResidual(
  code: Code,
  fields: StepFields,
  damping: Int,
  mildStiffness: Real,
  tangents?: { point: Fields; part: Int },
): { isStiff: Mask; isIndefinite: Mask } {
  const { grid, change, known, given, right, levels, trial } = fields;
  const { height, pitch } = grid.layout;
  const { axes, species: equations } = grid.plane;
  const all = range(fields.species);
  const rows = new PlaneRows(algebraOf(code));
  const [isStiff, isIndefinite] = [0, 1].map(() => code.variable(code.mask(false)));
  const weight = levels.weights.get(0);
  const conductances = range(2 * all.length).map((index) => grid.tables.conductances.get(index));
  const inverseShifts = all.map((species) => fields.cycle(damping, species, "inverseShift"));
  const gains = all.map((species) => fields.cycle(damping, species, "gain"));
  extendRows(code, fields);

  grid.forRows(code, (j) => {
    const past = axes[1].periodic ? (height - 1) * pitch : pitch;
    const vertical = [j.is("==", 0).selectInt(past, -pitch), j.is("==", height - 1).selectInt(-past, pitch)];
    return (nodes) => {
      const neighbours = [[-1, 1].map((i) => nodes.at.shifted(i)), vertical.map((row) => nodes.at.plus(row))];
      const state = trial.at(nodes);
      const point = tangents?.point.at(nodes) ?? state;
      const terms = all.map((species) => termsAt(code, grid, species, nodes));
      const loads = grid.loads(code, terms, nodes, point);
      const distances = all.map((index) => (tangents ? state[index].minus(point[index]) : code.real(0)));
      const alongTangents = applyBlock(rows.slopes(loads), distances);
      const residuals = all.map((species) => {
        const riseTo = (at: Int): Real => trial.get(species, { ...nodes, at }).minus(state[species]);
        const directions = neighbours.map(([behind, ahead], direction) => ({
          conductance: conductances[2 * species + direction],
          behind: riseTo(behind),
          ahead: riseTo(ahead),
        }));
        const robinRates = axes.map(({ periodic }, direction) =>
          periodic ? 0 : grid.along(direction, grid.tables[`robin ${species} ${direction}`], nodes),
        );
        const robin = { weight: code.sum(robinRates), value: state[species] };
        const rate = known.get(species, nodes).minus(change.get(species, nodes).times(weight));
        const residual = rows.residual(rate, directions, [...loads[species], robin]);
        return only(terms[species][0].where, residual.plus(alongTangents[species]));
      });

      // The line solves hold a uniform slope.
      const slopes = rows.slopes(
        loads.map((row, index) => (equations[index].isUniform ? row.slice(1) : row)),
      );
      const block = rows.block(slopes, inverseShifts);
      const inverted = isFactored(grid.plane) ? invertBlock(code, block) : null;
      const solve = (factors: Real[], vector: Real[]): Real[] =>
        rows.reactionSolve(inverted?.inverse ?? block, inverseShifts, factors, vector);
      const store = (values: Real[]): void => {
        for (const index of all) for (const target of [given, right]) target.set(index, nodes, values[index]);
      };
      if (tangents) {
        const during = (part: number, values: () => Real[]): void =>
          code.if(tangents.part.is("==", part), () => store(values()));
        during(PART.whole, () => solve(gains, residuals));
        during(PART.residual, () => residuals.map((residual, index) => residual.times(gains[index])));
        during(PART.solve, () =>
          solve(
            all.map(() => code.real(1)),
            right.at(nodes),
          ),
        );
      } else store(solve(gains, residuals));
      if (!inverted) return;
      // A product of two opposite entries is the same in any units.
      const scaled = (row: number, column: number): Real => product(inverseShifts[row], slopes[row][column]);
      const squares = all.flatMap((row) =>
        range(row + 1).map((column) => product(scaled(row, column), scaled(column, row))),
      );
      isStiff.value = isStiff.value.or(
        code.sum(squares.map((square) => square.abs())).is(">", mildStiffness),
      );
      isIndefinite.value = isIndefinite.value.or(inverted.sign.is("<", 0));
    };
  });
  return { isStiff: isStiff.value, isIndefinite: isIndefinite.value };
}

/** Gives each row of `trial` the neighbours that lie past its ends. */
function extendRows(code: Code, { grid, trial, species }: StepFields): void {
  const last = grid.layout.width - 1;
  const [before, after] = grid.plane.axes[0].periodic ? [last, 0] : [1, last - 1];
  grid.forSide(code, 0, (first) => {
    const column = (i: number): Nodes => ({ ...first, at: first.at.shifted(i) });
    for (const index of range(species)) {
      trial.set(index, column(-1), trial.get(index, column(before)));
      trial.set(index, column(last + 1), trial.get(index, column(after)));
    }
  });
}
