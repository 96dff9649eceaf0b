import { canCompile, compile, type Instance } from "../../codegen/index.ts";
import { type Complex, over, partialFraction, plus, scaled, times } from "../../numerics/complex.ts";
import type { RationalFunction } from "../../numerics/stability.ts";
import type { SplitStep } from "../discretisation.ts";
import { factorLine, type LineFactors } from "./axis-operator.ts";
import { FieldLayout } from "./compiled/layout.ts";
import { packFactors } from "./compiled/line-solves.ts";
import { splitKernel } from "./compiled/split-kernel.ts";
import type { PlaneEquation } from "./equation.ts";
import { sideNodes } from "./mesh.ts";

/**
 * The plane's coarse step: half a step of the reaction at each node, R(dt A_x), R(dt A_y), and the other half.
 * The two directions commute, so for pure diffusion each keeps the coarse propagator's own R.
 */
export class SplitSteps {
  private readonly equation: PlaneEquation;
  private readonly layout: FieldLayout;
  private readonly kernel: Instance;

  /** Null where code cannot be compiled. */
  static of(equation: PlaneEquation): SplitSteps | null {
    const tree = canCompile() && splitKernel(equation);
    return tree && canCompile(tree) ? new SplitSteps(equation, compile(tree)) : null;
  }

  private constructor(equation: PlaneEquation, kernel: Instance) {
    this.equation = equation;
    this.layout = new FieldLayout(equation.mesh);
    this.kernel = kernel;
  }

  /** Steps of all lengths share one kernel, and bring their own small tables. */
  create(stability: RationalFunction, dt: number): SplitStep {
    const { layout, equation } = this;
    const { arrays, procedures } = this.kernel;
    const tables = Object.entries(tablesOf(equation, stability, dt)).filter(([name]) => name in arrays);
    const fields = equation.species.map((_, own) => arrays.values.subarray(own * layout.length));
    const blockOf = (state: Float64Array, own: number): Float64Array =>
      state.subarray(own * equation.mesh.nodes);

    return (state, from, to, out) => {
      for (const [name, table] of tables) arrays[name].set(table);
      for (const [own, field] of fields.entries()) layout.pad(blockOf(state, own), field);
      procedures.react(from + dt / 4, dt / 2);
      procedures.diffuse(to);
      procedures.react(to - dt / 4, dt / 2);
      const total = procedures.total();
      for (const [own, field] of fields.entries()) layout.unpad(field, blockOf(out, own));
      // What is not finite would stay in the padding.
      if (!Number.isFinite(total)) arrays.values.fill(0);
      return total;
    };
  }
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
  for (const [own, { operators, sides }] of species.entries()) {
    for (const [direction, operator] of operators.entries()) {
      const factors = factorLine(operator, dt, shift);
      tables[`factors ${own} ${direction}`] = packFactors(factors);
      for (const end of operator.periodic ? [] : [0, 1]) {
        const side = 2 * direction + end;
        const isPinned = sides[side]?.dirichlet;
        // A Dirichlet value feeds its neighbour as a flux feeds its own node.
        const rate = isPinned ? operator.coupling : sideNodes(mesh, side).areaPerVolume;
        const response = responseTo(
          factors,
          end === 0 ? operator.first : operator.end - 1,
          scaled(gain, dt * rate),
        );
        if (isPinned) response[end * (response.length - 1)] = 1;
        tables[`response ${own} ${side}`] = response;
      }
    }
  }
  return tables;
}

/** Far from its side a response is dropped, before it turns subnormal and slow. */
const NEGLIGIBLE_RESPONSE = 1e-40;

/** The real part of the solution along a line that is not periodic, for a right side of `load` at one node. */
function responseTo(factors: LineFactors<Float64Array>[], node: number, load: Complex): Float64Array {
  const factor = (name: keyof LineFactors<unknown>, i: number): Complex => [
    factors[0][name][i],
    factors[1][name][i],
  ];
  const values = Array.from(factors[0].inverse, (): Complex => [0, 0]);
  values[node] = times(factor("inverse", node), load);
  const least = NEGLIGIBLE_RESPONSE * Math.abs(values[node][0]);
  for (let i = node + 1; i < values.length; i++) values[i] = times(factor("fromPrevious", i), values[i - 1]);
  for (let i = values.length - 2; i >= 0; i--)
    values[i] = plus(values[i], times(factor("fromNext", i), values[i + 1]));
  return Float64Array.from(values, ([real]) => (Math.abs(real) < least ? 0 : real));
}
