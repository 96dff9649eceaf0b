import { InputError } from "../../errors.ts";
import { compileFormula } from "../../formula/evaluate.ts";
import { dependsOn, type Expression, isNumber } from "../../formula/tree.ts";
import type { Pole } from "../../numerics/complex.ts";
import { combine, maxNorm, vectors } from "../../numerics/vectors.ts";
import { brief, LIMITS } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { parseFormulas } from "../../problem/species.ts";
import type {
  Defect,
  LinearisedTerms,
  RationalMap,
  SpectrumBounds,
  Stage,
  StageSolver,
} from "../discretisation.ts";
import type { MeshedProblem, Thinning } from "../meshed-problem.ts";
import { distance } from "../norms.ts";
import { scalarRationalMap } from "./rational-map.ts";
import { spectralRange } from "./spectrum.ts";
import { scalarStageSolver } from "./stage-solver.ts";
import { type End, imposeEnds, lineNorm, residual, type System } from "./system.ts";
import { compileForcing, separateTerms, type Terms } from "./terms.ts";
import { Tridiagonal } from "./tridiagonal.ts";

const GAUSS_OFFSET = Math.sqrt(0.15);
const GAUSS_RULE = [
  { point: 0.5 - GAUSS_OFFSET, weight: 5 / 18 },
  { point: 0.5, weight: 8 / 18 },
  { point: 0.5 + GAUSS_OFFSET, weight: 5 / 18 },
];

type Field = (x: number, time: number) => number;

/** The paper's equation: one species on an interval, with coefficients in x and boundary values in t. */
export class ScalarLine implements MeshedProblem {
  readonly size: number;
  readonly species: readonly string[] = ["u"];
  readonly isLinear: boolean;
  readonly hasFixedJacobian: boolean;
  readonly isPureDiffusion: boolean;
  readonly x: Float64Array;
  readonly warnings: readonly string[];
  readonly cellPeclet: number;
  readonly system: System;
  readonly terms: Terms;
  /** The left and the right end's value, in t. */
  readonly endFormulas: Expression[];
  /** Whether an end's value depends on t. */
  readonly endsVary: boolean;
  private readonly drift: number;
  private readonly initial: Float64Array;
  private readonly exact: Field | null;
  private readonly exactAtEnd: Float64Array | null;
  private readonly scratch: Float64Array;

  constructor({ problem, grid }: Spec) {
    const formulas = parseFormulas(problem);
    const [start, end] = problem.domain;
    const nodes = grid.elements + 1;
    const spacing = (end - start) / grid.elements;
    const x = Float64Array.from({ length: nodes }, (_, i) =>
      i === grid.elements ? end : start + ((end - start) * i) / grid.elements,
    );

    const ends = (["left", "right"] as const).map((side): End => {
      const { type, coefficient = 0 } = problem[side] ?? { type: "neumann" };
      const value = compileFormula(formulas[side]);
      const factor = type === "dirichlet" ? 1 : 6 / spacing;
      return {
        node: side === "left" ? 0 : nodes - 1,
        dirichlet: type === "dirichlet",
        robinCoefficient: type === "robin" ? factor * coefficient : 0,
        value: (time) => factor * value(0, 0, time),
      };
    }) as [End, End];

    const massCoupling = grid.scheme === "fem" ? 1 : 0;
    const [skipLeft, skipRight] = ends.map(({ dirichlet }) => (dirichlet && massCoupling === 0 ? 1 : 0));
    const terms = separateTerms(formulas.reaction, formulas.source, x, skipLeft, nodes - skipRight);
    const { lower, upper, cellPeclet, drift } = assemble(formulas.diffusion, formulas.advection, x, spacing);
    this.system = { nodes, spacing, massCoupling, lower, upper, ends, forcing: compileForcing(terms) };
    this.terms = terms;
    this.size = nodes;
    this.x = x;
    this.isLinear = terms.linear;
    this.hasFixedJacobian = terms.fixedSlope;
    this.isPureDiffusion = isNumber(terms.slope, 0) && cellPeclet === 0;
    this.cellPeclet = cellPeclet;
    this.drift = drift;
    this.warnings = pecletWarnings(cellPeclet, grid.elements);
    this.endFormulas = [formulas.left, formulas.right];
    this.endsVary = this.endFormulas.some((formula) => dependsOn(formula, "t"));
    this.scratch = new Float64Array(nodes);

    const exact = formulas.exact && finiteField("exact", formulas.exact);
    this.initial = sample(this.system, x, finiteField("initial", formulas.initial), 0);
    this.exact = exact;
    this.exactAtEnd = exact && x.map((position) => exact(position, problem.endTime));
  }

  speciesNorm(values: Float64Array): number {
    return lineNorm(this.system, values);
  }

  residual({ state, change, time }: Stage, dt: number, out: Float64Array): void {
    const { system, scratch: load } = this;
    system.forcing.values(state, time, load);
    combine(dt, load, -1, change, load);
    residual(system, load, state, dt, time, out);
  }

  stageSolver(weights: Float64Array, dt: number, terms: LinearisedTerms = "all"): StageSolver {
    return scalarStageSolver(this.system, weights, dt, terms);
  }

  tunedRationalMap(poles: Pole[], dt: number): RationalMap | null {
    return scalarRationalMap(this.system, poles, dt);
  }

  imposeDirichlet(state: Float64Array, time: number): void {
    imposeEnds(this.system, state, time);
  }

  initialState(): Float64Array {
    return this.initial.slice();
  }

  spectrumAt(state: Float64Array, time: number): SpectrumBounds {
    const { system, scratch, drift } = this;
    let [decay, growth, peak] = [0, 0, 0];
    system.forcing.slopes(state, time, scratch);
    for (let i = 0; i < scratch.length; i++) {
      if (-scratch[i] > decay) decay = -scratch[i];
      if (scratch[i] > growth) growth = scratch[i];
      if (Math.abs(state[i]) > Math.abs(state[peak])) peak = i;
    }
    const slope = scratch[peak];
    if (slope > 0) system.forcing.values(state, time, scratch);
    const peakGrowth = slope > 0 && scratch[peak] * state[peak] >= 0 ? slope : 0;
    return { decay, growth, rotation: 0, drift, peakGrowth };
  }

  defectAt(state: Float64Array, time: number): Defect | null {
    const { system, scratch: values, x } = this;
    system.forcing.values(state, time, values);
    const end = system.ends.find(({ value }) => !Number.isFinite(value(time)));
    if (!end && Number.isFinite(maxNorm(values))) return null;
    const node = values.findIndex((value) => !Number.isFinite(value));
    const cause = end
      ? `The ${end.node === 0 ? "left" : "right"} end's value is not finite`
      : `The reaction or source is not finite for x = ${brief(x[node])}, u = ${brief(state[node])}`;
    const remedy = "Guard the formula there, as in sqrt(max(u, 0)) or t > 0 ? sin(t)/t : 1";
    return { kind: "non-finite", cause, remedy };
  }

  diffusionRange(): { smallest: number; largest: number } {
    return spectralRange(this.system);
  }

  listed(values: Float64Array): number[] {
    return Array.from(values);
  }

  thin(count: number): Thinning {
    const elements = this.size - 1;
    const stride = Math.ceil(elements / count);
    const length = Math.ceil(elements / stride) + 1;
    const entries = Uint32Array.from({ length }, (_, column) => Math.min(column * stride, elements));
    return { stride, entries, x: Float64Array.from(entries, (node) => this.x[node]) };
  }

  exactState(time: number): Float64Array {
    return sample(this.system, this.x, this.exact as Field, time);
  }

  exactError(state: Float64Array): number | null {
    return this.exactAtEnd && distance(this, state, this.exactAtEnd);
  }
}

function pecletWarnings(cellPeclet: number, elements: number): string[] {
  if (cellPeclet <= 1) return [];
  const needed = Math.ceil(elements * cellPeclet);
  const remedy =
    needed <= LIMITS.elements
      ? `Raise grid.elements to ${needed} or more.`
      : "Raise the diffusion: no mesh allowed is fine enough.";
  return [
    `The cell Peclet number is ${cellPeclet.toPrecision(3)}, above 1, so the solution may oscillate in space. ${remedy}`,
  ];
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
): { lower: Float64Array; upper: Float64Array; cellPeclet: number; drift: number } {
  const diffusionAt = finiteField("diffusion", diffusionFormula);
  const advectionAt = finiteField("advection", advectionFormula);
  const lower = new Float64Array(x.length);
  const upper = new Float64Array(x.length);
  let cellPeclet = 0;
  let largestDrift = 0;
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
    largestDrift = Math.max(largestDrift, (2 * drift) ** 2 / diffusion);
  }
  return { lower, upper, cellPeclet, drift: largestDrift };
}

/** The L2 projection for finite elements, the nodal values for finite differences; Dirichlet nodes take their own. */
function sample(system: System, x: Float64Array, field: Field, time: number): Float64Array {
  const [state, noSlopes] = vectors(system.nodes, 2);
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
