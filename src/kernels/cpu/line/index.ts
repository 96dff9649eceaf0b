import { costOfFormulas } from "../../../codegen/index.ts";
import { arrayEvaluator } from "../../../formula/evaluate.ts";
import { prepareEquation } from "../../../space/line/compiled/equation.ts";
import { type LineEquation, treesOf } from "../../../space/line/equation.ts";
import type { TunedKernel } from "../kernel.ts";
import { NewtonArrays, writeNewtonStep } from "../newton-step.ts";
import { isSemilinear, linePasses } from "./newton-passes.ts";
import { isTwoEnded, LineSolve } from "./solve.ts";

/** In arithmetic operations a node: for each species, for each entry of a product of two blocks, and of a fixed matrix. */
const ROW_COST = 35;
const BLOCK_COST = 6;
const FIXED_ROW_COST = 20;
const NEWTON_PASSES = 2;

/** The kernel for any equation on a line. */
export function lineKernel(equation: LineEquation): TunedKernel {
  const { species, mesh, linear, fixedJacobian } = equation;
  const { formulas, key, tables } = prepareEquation(equation, isTwoEnded({ species, ...mesh }));
  const terms = formulas.species.flatMap(({ capacity, flow, drift, load }) => [capacity, flow, drift, load]);
  const passCost = fixedJacobian
    ? costOfFormulas(terms.map(({ value }) => value)) + FIXED_ROW_COST * species.length ** 2
    : costOfFormulas(terms.flatMap(treesOf)) + ROW_COST * species.length + BLOCK_COST * species.length ** 3;
  const method = isTwoEnded(formulas)
    ? "two-ended Thomas"
    : `${mesh.periodic ? "cyclic " : ""}${species.length > 1 ? "block " : ""}Thomas`;
  return {
    name: linear ? method : `Newton with ${method}`,
    key,
    stepCost: mesh.nodes * passCost * (linear ? 1 : NEWTON_PASSES),
    lanes: 2,
    mostEntries: species.length * formulas.mostNodes,
    tables: isSemilinear(formulas) ? { ...tables, leastCapacity: leastCapacity(equation) } : tables,
    write(module, levels) {
      const solve = new LineSolve(module, formulas, tables.parameters.length, levels);
      if (solve.needsOnePass && !levels.isAdaptive) return solve.writeLinearStep(module);
      const arrays = new NewtonArrays(module, levels, species.length);
      writeNewtonStep(module, arrays, linePasses(module, solve, arrays));
    },
  };
}

function leastCapacity({ species, mesh, elementColumns }: LineEquation): Float64Array {
  const capacities = new Float64Array(mesh.elements);
  const inputs = Object.fromEntries(elementColumns.map((column, index) => [`space:${index}`, column]));
  arrayEvaluator([species[0].capacity.value])(inputs, [capacities]);
  return Float64Array.of(capacities.reduce((least, value) => Math.min(least, value)));
}
