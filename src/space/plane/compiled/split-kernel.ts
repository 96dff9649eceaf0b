import { algebraOf } from "../../../codegen/blocks.ts";
import {
  type Code,
  type KernelArray,
  ModuleBuilder,
  type ModuleTree,
  type Real,
} from "../../../codegen/index.ts";
import { isNumber, ZERO } from "../../../formula/tree.ts";
import { FACTOR } from "../axis-operator.ts";
import { PlaneRows } from "../rows.ts";
import type { PreparedPlane } from "./equation.ts";
import { type Fields, Grid, type Nodes } from "./grid.ts";
import { LANES } from "./layout.ts";
import { LineSolves } from "./line-solves.ts";
import { productOf, rootOf, type Scalar } from "./scalars.ts";

/**
 * The parts of a `SplitStep`, on the padded array `values`. With R(z) = Re[weight / (shift + z)] and
 * P(z) = (1 - R(z)) / z = Re[gain / (shift + z)], the host fills in
 *
 * - `pole`: the real and imaginary parts of shift, weight and gain;
 * - `factors S D`: those of shift + dt A, for species S in direction D;
 * - `response S SIDE`: what a value or a flux of 1 on that side adds to a line over the step.
 *
 * The procedures are `setClock(time)`, `react(span, firstRow, endRow)`, `diffuse S D` and `total()`.
 */
export function splitKernel(prepared: PreparedPlane): ModuleTree {
  const { species, axes } = prepared.formulas;
  const module = new ModuleBuilder(LANES);
  const grid = new Grid(module, prepared);
  const solves = new LineSolves(module, grid, "complex");
  const values = grid.padded("values");
  const pole = module.sharedArray("pole", 6);
  const number = (index: number): [Real, Real] => [pole.get(2 * index), pole.get(2 * index + 1)];

  module.procedure("setClock", ["real"], null, (code, time) => grid.setClock(code, time));

  // One linearly implicit step: u + span P(-span J) f. It has no iteration, so it is a smooth function of u.
  module.procedure("react", ["real", "int", "int"], null, (code, span, ...rowRange) => {
    if (species.every(({ reaction, source }) => isNumber(reaction.value, 0) && isNumber(source, 0))) return;
    const rows = new PlaneRows(algebraOf(code));
    const weight = span.negated();
    const reactAt = (nodes: Nodes): void => {
      const state = values.at(nodes);
      const terms = species.map(({ reaction, source }, index) => {
        const where = grid.isFree(code, index, nodes);
        return [reaction, { value: source, byValue: species.map(() => ZERO) }].map((term) => ({
          ...term,
          weight,
          where,
        }));
      });
      const loads = grid.loads(code, terms, nodes, state);
      const [losses, slopes] = [
        loads.map((row): Scalar => [rows.residual(code.real(0), [], row)]),
        rows.slopes(loads),
      ];
      const [real, imaginary] = number(0);
      const matrix = slopes.map((row, index) =>
        row.map((slope, by): Scalar => (by === index ? [slope.plus(real), imaginary] : [slope])),
      );
      const changes = slopes.flat().every((slope) => slope.constant === 0)
        ? losses.map(([loss]) => loss.negated())
        : rootOf(matrix, losses).map((root) => productOf(number(2), root)[0]);
      for (const [index, change] of changes.entries()) values.set(index, nodes, state[index].plus(change));
    };
    grid.forNodes(code, reactAt, rowRange);
  });

  const data = module.sharedArray("data", Math.max(...axes.map(({ nodes }) => nodes)) + LANES);
  for (const index of species.keys()) {
    for (const [direction, { nodes }] of axes.entries()) {
      module.procedure(`diffuse ${index} ${direction}`, [], null, (code) => {
        code.if(grid.tables.diffuses.get(index).is("!=", 0).any(), () =>
          solves.write(code, {
            direction,
            field: index * grid.layout.length,
            factors: module.sharedArray(`factors ${index} ${direction}`, 2 * FACTOR.count * nodes),
            firstFactor: 0,
            right: values.array,
            accept: (across, solution) => across.set(values.array, productOf(number(1), solution)[0]),
          }),
        );
        for (const side of [2 * direction, 2 * direction + 1]) {
          const response = module.sharedArray(`response ${index} ${side}`, nodes + LANES);
          addSide(code, grid, values, { data, response }, index, side);
        }
      });
    }
  }

  module.procedure("total", [], "real", (code) =>
    code.return(grid.sum(code, (nodes) => code.sum(values.at(nodes).map((value) => value.abs())))),
  );
  return module.tree;
}

/** Adds to each line what its value or flux on a side does. A flux that falls as u rises is taken implicitly. */
function addSide(
  code: Code,
  grid: Grid,
  values: Fields,
  { data, response }: Record<string, KernelArray>,
  species: number,
  index: number,
): void {
  const { axes } = grid.plane;
  const side = grid.plane.species[species].sides[index];
  if (!side || isNumber(side.value, 0)) return;
  const [across, along] = [index >> 1, 1 - (index >> 1)];
  const setData = (node: Nodes): void => {
    const [value, slope] = grid.evaluate(
      code,
      [side.value, side.byValue[species] ?? ZERO],
      node,
      values.at(node),
    );
    const feedback = slope.min(0).times(grid.along(across, response, node));
    data.set([node.i, node.j][along], value.over(code.real(1).minus(feedback)));
  };
  // A line that lies on a Dirichlet side is not solved for, and its ends may have no value.
  code.for(0, axes[along].nodes + LANES, (k) => data.set(k, 0));
  grid.forSide(code, index, setData, grid.freeRange(species, along));
  grid.forNodes(code, (nodes) => {
    const added = grid.along(across, response, nodes).times(grid.along(along, data, nodes));
    values.set(species, nodes, values.get(species, nodes).plus(added));
  });
}
