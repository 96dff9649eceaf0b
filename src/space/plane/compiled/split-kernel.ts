import {
  type Code,
  type KernelArray,
  ModuleBuilder,
  type ModuleTree,
  type Real,
} from "../../../codegen/index.ts";
import { call, dependsOnState, isNumber } from "../../../formula/tree.ts";
import { FACTOR_TABLES, hasLineSolves } from "../axis-operator.ts";
import type { PlaneEquation } from "../equation.ts";
import { Grid } from "./grid.ts";
import { LANES } from "./layout.ts";
import { LineSolves } from "./line-solves.ts";
import { productOf, rootOf, type Scalar } from "./scalars.ts";

/**
 * The parts of a `SplitStep`, on the array `values`, which has a field for each species. With
 * R(z) = Re[weight / (shift + z)] and P(z) = (1 - R(z)) / z = Re[gain / (shift + z)], the host fills in
 *
 * - `pole`: the real and imaginary parts of shift, weight and gain;
 * - `factors S D`: those of shift + dt A, for species S in direction D;
 * - `response S SIDE`: what a value or a flux of 1 on that side adds to a line over the step.
 *
 * The procedures are `react(time, span)`, `diffuse(time)` and `total()`.
 */
export function splitKernel(equation: PlaneEquation): ModuleTree {
  const { species, mesh } = equation;
  const module = new ModuleBuilder(LANES);
  const grid = new Grid(module, equation);
  const solves = new LineSolves(module, grid, "complex");
  const values = grid.fields("values");
  const pole = module.sharedArray("pole", 6);
  const number = (index: number): Scalar => [pole.get(2 * index), pole.get(2 * index + 1)];

  // One linearly implicit step: u + span P(-span J) f. It has no iteration, so it is a smooth function of u.
  module.procedure("react", ["real", "real"], null, (code, time, span) => {
    if (species.every(({ reaction, source }) => isNumber(reaction.value, 0) && isNumber(source, 0))) return;
    const slopes = species.map(({ reaction }) =>
      reaction.byValue.map((slope) => (isNumber(slope, 0) ? slope : call("finiteOrZero", slope))),
    );
    const trees = [...species.flatMap(({ reaction, source }) => [reaction.value, source]), ...slopes.flat()];
    const back = span.negated();
    grid.setClock(code, time);
    grid.forNodes(code, (nodes) => {
      const state = grid.valuesAt(values.across(1), nodes.at);
      const evaluated = grid.evaluate(code, trees, nodes, state);
      const free = species.map((_, own) => grid.isFree(code, own, nodes));
      const [real, imaginary] = number(0) as [Real, Real];
      const matrix = slopes.map((row, own) =>
        row.map((slope, other): Scalar => {
          const entry = isNumber(slope, 0) ? code.real(0) : free[own].select(evaluated(slope).times(back), 0);
          return own === other ? [entry.plus(real), imaginary] : [entry];
        }),
      );
      const rates = species.map(
        ({ reaction, source }, own): Scalar => [
          free[own].select(evaluated(reaction.value).plus(evaluated(source)).times(back), 0),
        ],
      );
      const changes = slopes.flat().every((slope) => isNumber(slope, 0))
        ? rates.map(([rate]) => rate.negated())
        : rootOf(matrix, rates).map((root) => productOf(number(2), root)[0]);
      for (const [own, change] of changes.entries())
        values.across(1).set(grid.placeOf(own, nodes.at), state[own].plus(change));
    });
  });

  const solveLines = (own: number, direction: number): (() => void) =>
    module.procedure(`solve ${own} ${direction}`, [], null, (code) => {
      const length = 2 * FACTOR_TABLES.length * mesh.axes[direction].nodes;
      solves.write(code, {
        direction,
        field: own * grid.layout.length,
        factors: module.sharedArray(`factors ${own} ${direction}`, length),
        firstFactor: 0,
        right: values,
        accept: (nodes, solution) => nodes.set(values, productOf(number(1), solution)[0]),
      });
    });
  const directions = species.flatMap(({ operators }, own) =>
    [0, 1].map((direction) => ({
      own,
      direction,
      solve: hasLineSolves(operators) ? solveLines(own, direction) : null,
    })),
  );
  const data = module.sharedArray("data", Math.max(...mesh.axes.map(({ nodes }) => nodes)) + LANES);

  module.procedure("diffuse", ["real"], null, (code, time) => {
    grid.setClock(code, time);
    for (const { own, direction, solve } of directions) {
      solve?.();
      for (const side of [2 * direction, 2 * direction + 1])
        addSide(code, module, grid, { values, data }, own, side);
    }
  });

  module.procedure("total", [], "real", (code) => {
    const sum = code.variable(code.real(0));
    grid.forNodes(code, ({ at }) => {
      sum.value = sum.value.plus(code.sum(grid.valuesAt(values.across(1), at).map((value) => value.abs())));
    });
    code.return(sum.value.sumOfLanes());
  });
  return module.tree;
}

/** Adds to each line what its value or flux on a side does. A flux that falls as u rises is taken implicitly. */
function addSide(
  code: Code,
  module: ModuleBuilder,
  grid: Grid,
  { values, data }: Record<"values" | "data", KernelArray>,
  own: number,
  index: number,
): void {
  const { species, mesh } = grid.equation;
  const side = species[own].sides[index];
  const tree = side && (side.dirichlet ? side.value : side.inflow.value);
  if (!side || !tree || isNumber(tree, 0)) return;
  const direction = index >> 1;
  const { nodes } = mesh.axes[direction];
  const response = module.sharedArray(`response ${own} ${index}`, nodes + LANES);
  const slope = !side.dirichlet && dependsOnState(tree) && call("finiteOrZero", side.inflow.byValue[own]);
  // A line that lies on a Dirichlet side is not solved for, and its ends may have no value.
  const { first, end } = species[own].operators[1 - direction];
  code.for(0, mesh.axes[1 - direction].nodes + LANES, (k) => data.set(k, 0));
  grid.forSide(
    code,
    index,
    (node) => {
      const evaluated = grid.evaluate(
        code,
        slope ? [tree, slope] : [tree],
        node,
        grid.valuesAt(values, node.at),
      );
      const feedback = slope
        ? evaluated(slope)
            .min(0)
            .times(response.get((index % 2) * (nodes - 1)))
        : 0;
      data.set(node.k, evaluated(tree).over(code.real(1).minus(feedback)));
    },
    first,
    end,
  );
  grid.forNodes(code, ({ i, j, at }) => {
    const [inRow, inColumn] = direction === 0 ? [response, data] : [data, response];
    const place = grid.placeOf(own, at);
    values.across(1).set(
      place,
      values
        .across(1)
        .get(place)
        .plus(inRow.across(1).get(i).times(inColumn.get(j))),
    );
  });
}
