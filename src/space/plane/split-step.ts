import { compileOnce } from "../../codegen/index.ts";
import { type Complex, over, partialFraction, plus, scaled, times } from "../../numerics/complex.ts";
import type { RationalFunction } from "../../numerics/stability.ts";
import type { Work } from "../../work.ts";
import type { SplitStep } from "../discretisation.ts";
import { FACTOR, factorLine, NEGLIGIBLE_REACH } from "./axis-operator.ts";
import { preparePlane } from "./compiled/equation.ts";
import { fieldLayout } from "./compiled/layout.ts";
import { splitKernel } from "./compiled/split-kernel.ts";
import type { PlaneEquation } from "./equation.ts";
import { sideNodes } from "./mesh.ts";

/** The reaction is stepped in parts of about this size, so that a cancellation gets through. */
const NODES_IN_PART = 2 ** 12;

/** Steps of all lengths share one kernel, and bring their own small tables. */
export type SplitSteps = (stability: RationalFunction, dt: number) => SplitStep;

/**
 * The plane's coarse step: half a step of the reaction at each node, R(dt A_x), R(dt A_y), and the other half. The two
 * directions commute, so for pure diffusion each keeps the coarse propagator's own R. Null where code cannot be compiled.
 */
export function splitSteps(equation: PlaneEquation): SplitSteps | null {
  const prepared = preparePlane(equation);
  const kernel = compileOnce(`split ${prepared.key}`, () => splitKernel(prepared), prepared.tables);
  if (!kernel) return null;
  const { arrays, procedures } = kernel;
  const { width, height, pitch, origin, length } = fieldLayout(equation.mesh.axes);
  const count = equation.species.length;
  const rows = Array.from({ length: count * height }, (_, row) =>
    arrays.values
      .subarray(Math.floor(row / height) * length + origin + (row % height) * pitch)
      .subarray(0, width),
  );

  function* react(time: number, span: number): Work<void> {
    const rowsInPart = Math.ceil(NODES_IN_PART / width);
    procedures.setClock(time);
    for (let row = 0; row < height; row += rowsInPart) {
      const end = Math.min(row + rowsInPart, height);
      procedures.react(span, row, end);
      yield (end - row) * width * count ** 3;
    }
  }

  function* diffuse(time: number): Work<void> {
    procedures.setClock(time);
    for (let species = 0; species < count; species++) {
      for (const direction of [0, 1]) procedures[`diffuse ${species} ${direction}`]();
      yield width * height;
    }
  }

  return (stability, dt) => {
    const tables = Object.entries(tablesOf(equation, stability, dt));
    return function* (state, from, to, out) {
      for (const [name, table] of tables) arrays[name].set(table);
      for (const [index, row] of rows.entries()) row.set(state.subarray(index * width, (index + 1) * width));
      yield* react(from + dt / 4, dt / 2);
      yield* diffuse(to);
      yield* react(to - dt / 4, dt / 2);
      const total = procedures.total();
      for (const [index, row] of rows.entries()) out.set(row, index * width);
      // What is not finite would stay in the padding.
      if (!Number.isFinite(total)) arrays.values.fill(0);
      return total;
    };
  };
}

/** See `splitKernel`. */
function tablesOf(
  { species, mesh }: PlaneEquation,
  stability: RationalFunction,
  dt: number,
): Record<string, Float64Array> {
  const { shift, weight } = partialFraction(stability);
  const gain = over(weight, shift);
  const tables: Record<string, Float64Array> = { pole: Float64Array.of(...shift, ...weight, ...gain) };
  for (const [index, { operators, sides }] of species.entries()) {
    for (const [direction, operator] of operators.entries()) {
      const factors = factorLine(operator, dt, shift);
      tables[`factors ${index} ${direction}`] = factors;
      for (const end of operator.periodic ? [] : [0, 1]) {
        const side = 2 * direction + end;
        const isPinned = sides[side]?.dirichlet;
        // A Dirichlet value feeds its neighbour as a flux feeds its own node.
        const load = scaled(gain, dt * (isPinned ? operator.coupling : sideNodes(mesh, side).areaPerVolume));
        const response = responseTo(factors, end === 0 ? operator.first : operator.end - 1, load);
        if (isPinned) response[end * (response.length - 1)] = 1;
        tables[`response ${index} ${side}`] = response;
      }
    }
  }
  return tables;
}

/** The real part of the solution along a line that is not periodic, for a right side of `load` at one node. */
function responseTo(factors: Float64Array, node: number, load: Complex): Float64Array {
  const factor = (which: number, i: number): Complex => [
    factors[2 * (i * FACTOR.count + which)],
    factors[2 * (i * FACTOR.count + which) + 1],
  ];
  const values = Array.from({ length: factors.length / (2 * FACTOR.count) }, (): Complex => [0, 0]);
  values[node] = times(factor(FACTOR.inverse, node), load);
  const least = NEGLIGIBLE_REACH * Math.abs(values[node][0]);
  for (let i = node + 1; i < values.length; i++)
    values[i] = times(factor(FACTOR.fromPrevious, i), values[i - 1]);
  for (let i = values.length - 2; i >= 0; i--)
    values[i] = plus(values[i], times(factor(FACTOR.fromNext, i), values[i + 1]));
  return Float64Array.from(values, ([real]) => (Math.abs(real) < least ? 0 : real));
}
