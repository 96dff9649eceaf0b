import { InputError } from "../errors.ts";
import { compileFormula } from "../formula/javascript.ts";
import { dependsOn, type Expression } from "../formula/tree.ts";
import { distance, type End, imposeEnds, type System, vectors } from "../numerics/system.ts";
import { Tridiagonal } from "../numerics/tridiagonal.ts";
import { parseFormulas, type Spec } from "./spec.ts";
import { compileForcing, separateTerms, type Terms } from "./terms.ts";

/** A spec on its mesh. */
export interface Model {
  spec: Spec;
  x: Float64Array;
  /** The paper's tau. */
  timeStep: number;
  system: System;
  terms: Terms;
  /** The state i steps before t = 0, for each level i, one after another. */
  history: Float64Array;
  /** Whether an end's value depends on t. */
  endsVary: boolean;
  /** The largest |b| h / 2a. */
  cellPeclet: number;
  /** The L2 distance of a state from the exact solution's nodal values at the end time; null without one. */
  exactError(state: Float64Array): number | null;
}

const GAUSS_OFFSET = Math.sqrt(0.15);
const GAUSS_RULE = [
  { point: 0.5 - GAUSS_OFFSET, weight: 5 / 18 },
  { point: 0.5, weight: 8 / 18 },
  { point: 0.5 + GAUSS_OFFSET, weight: 5 / 18 },
];

type Field = (x: number, time: number) => number;

export function discretise(spec: Spec): Model {
  const { problem, grid, parareal } = spec;
  const formulas = parseFormulas(problem);
  const [start, end] = problem.domain;
  const nodes = grid.elements + 1;
  const spacing = (end - start) / grid.elements;
  const timeStep = problem.endTime / grid.steps;
  const x = Float64Array.from({ length: nodes }, (_, i) =>
    i === grid.elements ? end : start + ((end - start) * i) / grid.elements,
  );

  const ends = (["left", "right"] as const).map((side): End => {
    const { type = "neumann", coefficient = 0 } = problem[side] ?? {};
    const value = compileFormula(formulas[side]);
    const factor = type === "dirichlet" ? 1 : 6 / spacing;
    return {
      node: side === "left" ? 0 : nodes - 1,
      dirichlet: type === "dirichlet",
      leak: type === "robin" ? factor * coefficient : 0,
      value: (time) => factor * value(0, 0, time),
    };
  }) as [End, End];

  const massCoupling = grid.scheme === "fem" ? 1 : 0;
  const [skipLeft, skipRight] = ends.map(({ dirichlet }) => (dirichlet && massCoupling === 0 ? 1 : 0));
  const terms = separateTerms(formulas.reaction, formulas.source, x, skipLeft, nodes - skipRight);
  const { lower, upper, cellPeclet } = assemble(formulas.diffusion, formulas.advection, x, spacing);
  const system: System = { nodes, spacing, massCoupling, lower, upper, ends, forcing: compileForcing(terms) };

  const exact = formulas.exact && finiteField("exact", formulas.exact);
  const initial = sample(system, x, finiteField("initial", formulas.initial), 0);
  const history = new Float64Array(parareal.order * nodes);
  for (let level = 0; level < parareal.order; level++) {
    const isExact = level > 0 && parareal.start === "exact" && exact;
    history.set(isExact ? sample(system, x, exact, -level * timeStep) : initial, level * nodes);
  }
  const target = exact && x.map((position) => exact(position, problem.endTime));
  const exactError = (state: Float64Array): number | null =>
    target && distance(system, state, target, new Float64Array(nodes));
  const endsVary = dependsOn(formulas.left, "t") || dependsOn(formulas.right, "t");
  return { spec, x, timeStep, system, terms, history, endsVary, cellPeclet, exactError };
}

/** A number in a message. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(5)));
}

function finiteField(name: string, formula: Expression): Field {
  const evaluate = compileFormula(formula);
  return (x, time) => {
    const value = evaluate(0, x, time);
    if (Number.isFinite(value)) return value;
    const place = `x = ${brief(x)}${time === 0 ? "" : `, t = ${brief(time)}`}`;
    throw new InputError(
      `problem.${name}`,
      `gives ${value} at ${place}; it must be finite on the whole domain`,
    );
  };
}

function assemble(
  diffusionFormula: Expression,
  advectionFormula: Expression,
  x: Float64Array,
  spacing: number,
): { lower: Float64Array; upper: Float64Array; cellPeclet: number } {
  const diffusionAt = finiteField("diffusion", diffusionFormula);
  const advectionAt = finiteField("advection", advectionFormula);
  const lower = new Float64Array(x.length);
  const upper = new Float64Array(x.length);
  let cellPeclet = 0;
  for (let i = 0; i < x.length - 1; i++) {
    const middle = (x[i] + x[i + 1]) / 2;
    const diffusion = diffusionAt(middle, 0);
    if (diffusion <= 0) {
      const detail = `gives ${brief(diffusion)} at x = ${brief(middle)}; it must be positive on the whole domain`;
      throw new InputError("problem.diffusion", detail);
    }
    const conductance = diffusion / spacing;
    const drift = advectionAt(middle, 0) / 2;
    upper[i] = (conductance - drift) * (6 / spacing);
    lower[i + 1] = (conductance + drift) * (6 / spacing);
    if (!Number.isFinite(upper[i] + lower[i + 1]) || x[i + 1] <= x[i]) {
      throw new InputError(
        "problem.domain",
        "is too short for float64 to hold this mesh; shift or rescale x",
      );
    }
    cellPeclet = Math.max(cellPeclet, Math.abs(drift) / conductance);
  }
  return { lower, upper, cellPeclet };
}

/** The L2 projection for finite elements, the nodal values for finite differences; Dirichlet nodes take their own. */
function sample(system: System, x: Float64Array, field: Field, time: number): Float64Array {
  const [state, noSlopes] = vectors(system, 2);
  if (system.massCoupling === 0) {
    const fixed = system.ends.filter((end) => end.dirichlet).map((end) => end.node);
    for (let i = 0; i < x.length; i++) if (!fixed.includes(i)) state[i] = field(x[i], time);
  } else {
    for (let i = 0; i < x.length - 1; i++) {
      for (const { point, weight } of GAUSS_RULE) {
        const share = 6 * weight * field(x[i] + point * system.spacing, time);
        state[i] += (1 - point) * share;
        state[i + 1] += point * share;
      }
    }
  }
  imposeEnds(system, state, time);
  for (const { node } of system.ends) {
    if (Number.isFinite(state[node])) continue;
    const field = `problem.${node === 0 ? "left" : "right"}.value`;
    throw new InputError(field, `gives ${state[node]} at t = ${brief(time)}; it must be finite there`);
  }
  if (system.massCoupling > 0) {
    const mass = new Tridiagonal(system, 1);
    mass.factor(0, [noSlopes]);
    mass.solve([state]);
  }
  return state;
}
