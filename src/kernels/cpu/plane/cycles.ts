import { constantValue } from "../../../formula/evaluate.ts";
import { dependsOnState } from "../../../formula/tree.ts";
import { dampingFor, diffusionStiffness, lowestEigenvalue, planAdi } from "../../../space/plane/adi.ts";
import { hasLineSolves } from "../../../space/plane/axis-operator.ts";
import type { KernelPlane } from "../../../space/plane/compiled/equation.ts";
import type { PlaneEquation } from "../../../space/plane/equation.ts";
import type { StepFormula } from "../../../stepping/step-formula.ts";

/**
 * What a cycle leaves of the error. Where it is the whole solve, long cycles waste the least, unless the tolerance is
 * loose. Where slopes are factored out of it, that leaves about a hundredth anyway.
 */
const REDUCTIONS = { alone: 1e-6, factored: 1e-2 };
/** A lone pass leaves about (E / b) K / (K + b) of the error. Up to this, mixing them would cost more than it saves. */
const MILD_RATE = 0.2;

/** The entries of a cycle in the table `cycles`, which has one for each damping and species. */
export const CYCLE = { firstShift: 0, endShift: 1, inverseShift: 2, gain: 3, count: 4 };
/** The entries of the table `summary`. A stiffness is the square of a slope, or of K, beside b. */
export const SUMMARY = ["dampings", "contraction", "mildStiffness", "diffusionStiffness"] as const;

/** Whether Newton's matrix has slopes that the line solves lack. If not, a cycle's `reduction` bounds what a pass leaves. */
export function isFactored({ species }: KernelPlane): boolean {
  const isReacting = (side: KernelPlane["species"][0]["sides"][0]): boolean =>
    !!side && dependsOnState(side.value);
  return species.some(({ isUniform, sides }) => !isUniform || sides.some(isReacting));
}

/** How many shifts the kernel has room for, in all its cycles. Only a line of many thousand nodes makes that scarce. */
export function roomForShifts({ species, axes }: KernelPlane): number {
  return Math.min(256 * species.length, Math.floor(2 ** 23 / Math.max(...axes.map(({ nodes }) => nodes))));
}

/** The tables that follow the step. The kernel's equations are divided by dt, as the step's weights are. */
export function cycleTables(
  { species }: PlaneEquation,
  plane: KernelPlane,
  { weights, tolerance }: StepFormula,
): Record<string, Float64Array> {
  const reduction = isFactored(plane)
    ? REDUCTIONS.factored
    : Math.max(REDUCTIONS.alone, Math.sqrt(tolerance[0]));
  const operators = species.map(({ operators }) => operators);
  const lowest = species.map(({ reaction }, index) => {
    const slope = plane.species[index].isUniform ? constantValue(reaction.byValue[index]) : 0;
    const eigenvalue = lowestEigenvalue(operators[index], weights[0] - slope, 1);
    // A growth that outruns the step fails it here, and the plain sweeper judges the root.
    return eigenvalue > 0 ? eigenvalue : Number.NaN;
  });
  const room = roomForShifts(plane);
  const stiffness = Math.max(...operators.map((pair, index) => diffusionStiffness(pair, lowest[index], 1)));
  const deepest = isFactored(plane) ? dampingFor(stiffness) : 0;
  const [cycles, shifts, factors]: [number[], number[], Float64Array[][]] = [[], [], []];
  let contraction = 0;
  for (let damping = 0; damping <= deepest && room - shifts.length >= species.length; damping++) {
    const mostShifts = Math.floor((room - shifts.length) / species.length);
    for (const [index, pair] of operators.entries()) {
      const plan = planAdi(pair, 1, { lowest: lowest[index], damping, reduction, mostShifts });
      const taken = hasLineSolves(pair) ? plan.shifts.length : 0;
      cycles.push(
        shifts.length,
        shifts.length + taken,
        1 / plan.splitShift,
        taken > 0 ? plan.gain : plan.gain / plan.splitShift,
      );
      shifts.push(...plan.shifts.slice(0, taken));
      factors.push(...plan.factors.slice(0, taken));
      if (damping === 0) contraction = Math.max(contraction, plan.reduction);
    }
  }
  const dampings = cycles.length / CYCLE.count / species.length;
  return {
    summary: Float64Array.of(dampings, contraction, (MILD_RATE * (1 + 1 / stiffness)) ** 2, stiffness ** 2),
    cycles: Float64Array.from(cycles),
    shifts: Float64Array.from(shifts),
    factors0: joined(factors.map(([alongX]) => alongX)),
    factors1: joined(factors.map(([, alongY]) => alongY)),
  };
}

function joined(tables: Float64Array[]): Float64Array {
  const all = new Float64Array(tables.length * (tables[0]?.length ?? 0));
  for (const [index, table] of tables.entries()) all.set(table, index * table.length);
  return all;
}
