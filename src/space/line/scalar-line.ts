import { InputError } from "../../errors.ts";
import { differentiate, isAffineInU } from "../../formula/differentiate.ts";
import { constantValue, pointEvaluator } from "../../formula/evaluate.ts";
import { simplify } from "../../formula/simplify.ts";
import { substitute } from "../../formula/substitute.ts";
import {
  binary,
  dependsOn,
  dependsOnState,
  type Expression,
  isConstant,
  isNumber,
} from "../../formula/tree.ts";
import type { Pole } from "../../numerics/complex.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import { brief } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { parseFormulas, SIDES, speciesNames } from "../../problem/species.ts";
import type {
  Defect,
  LinearisedTerms,
  RationalMap,
  SpectrumBounds,
  Stage,
  StageSolver,
} from "../discretisation.ts";
import { evaluateField } from "../grid/projection.ts";
import type { MeshedProblem } from "../meshed-problem.ts";
import { GUARD_REMEDY } from "./defects.ts";
import { fieldOf, Line, type LineSpecies } from "./line.ts";
import type { LineMesh } from "./mesh.ts";
import { scalarRationalMap } from "./rational-map.ts";
import { signError, wrongSignAt } from "./signs.ts";
import { growthFromEnds, spectralRange } from "./spectrum.ts";
import { scalarStageSolver } from "./stage-solver.ts";
import { assembleOperator, type Coefficients, residual, type System } from "./system.ts";
import { compileForcing, separateTerms, type Terms } from "./terms.ts";

/** Whether `ScalarLine` takes the problem. */
export function isScalarProblem(problem: Spec["problem"]): boolean {
  if (problem.periodic || speciesNames(problem).length > 1) return false;
  const { capacity, diffusion, advection, flux, left, right } = parseFormulas(problem);
  return (
    isNumber(simplify(flux), 0) &&
    [capacity, diffusion, advection]
      .map(simplify)
      .every((formula) => !dependsOnState(formula) && !dependsOn(formula, "t")) &&
    [left, right].every((formula) => isAffineInU(formula) && isConstant(differentiate(formula)))
  );
}

/** One species between two ends, with coefficients in x alone and linear boundary conditions. It has the fastest solvers. */
export class ScalarLine extends Line implements MeshedProblem {
  readonly isLinear: boolean;
  readonly hasFixedJacobian: boolean;
  readonly isPureDiffusion: boolean;
  readonly system: System;
  readonly terms: Terms;
  /** The left and the right end's value, in t. */
  readonly endFormulas: Expression[];
  /** Whether an end's value depends on t. */
  readonly endsVary: boolean;
  private readonly drift: number;
  private readonly endGrowth: number;
  private readonly scratch: Float64Array;

  constructor(spec: Spec) {
    super(spec);
    const { mesh } = this;
    const [own] = this.given;
    const { typed, formulas } = own;
    // Dividing by a constant capacity keeps a uniform slab on the kernels that need no masses.
    const isDivided = isConstant(simplify(formulas.capacity));
    const divided = (formula: Expression): Expression =>
      isDivided ? simplify(binary("/", formula, formulas.capacity)) : formula;
    const { capacity, diffusion, advection } = coefficientsOf(own, mesh);
    const divisor = isDivided ? capacity[0] : 1;

    const conditions = SIDES.map((side) => ({
      dirichlet: typed[side]?.type === "dirichlet",
      robinCoefficient:
        ((typed[side]?.coefficient ?? 0) - constantValue(differentiate(formulas[side]))) / divisor,
    }));
    // A flux such as h (ambient - u) is a Robin condition, whose value is what is left at u = 0.
    this.endFormulas = SIDES.map((side, index) =>
      conditions[index].dirichlet ? formulas[side] : divided(substitute(formulas[side], "u", 0)),
    );
    const coefficients = {
      capacity: isDivided ? undefined : capacity,
      diffusion: diffusion.map((value) => value / divisor),
      advection: advection.map((value) => value / divisor),
    };
    const operator = assembleOperator(mesh, coefficients, conditions);
    const isSound = (e: number): boolean =>
      Number.isFinite(operator.upper[e] + operator.lower[e + 1]) && mesh.x[e + 1] > mesh.x[e];
    if (!mesh.lengths.every((_, e) => isSound(e))) {
      throw new InputError(
        "problem.domain",
        "is too short for float64 to hold this mesh; shift or rescale x",
      );
    }
    const ends = operator.ends.map((end, side) => {
      const value = pointEvaluator(this.endFormulas[side], ["t"]);
      return { ...end, value: (time: number) => end.fluxFactor * value(time) };
    }) as System["ends"];

    const [skipLeft, skipRight] = ends.map(({ dirichlet }) => Number(dirichlet && mesh.isLumped));
    const load = divided(binary("+", formulas.reaction, formulas.source));
    this.terms = separateTerms(load, mesh.x, skipLeft, mesh.nodes - skipRight);
    this.system = { ...operator, ends, forcing: compileForcing(this.terms) };
    this.isLinear = this.terms.linear;
    this.hasFixedJacobian = this.terms.fixedSlope;
    this.isPureDiffusion = isNumber(this.terms.slope, 0) && this.cellPeclet === 0;
    this.drift = maxNorm(advection.map((b, e) => b && b ** 2 / (diffusion[e] * capacity[e])));
    this.endGrowth = growthFromEnds(operator);
    this.endsVary = this.endFormulas.some((formula) => dependsOn(formula, "t"));
    this.scratch = new Float64Array(mesh.nodes);
  }

  residual(stage: Stage, dt: number, out: Float64Array): void {
    this.system.forcing.values(stage.state, stage.time, this.scratch);
    residual(this.system, this.scratch, stage, dt, out);
  }

  stageSolver(weights: Float64Array, dt: number, terms: LinearisedTerms = "all"): StageSolver {
    return scalarStageSolver(this.system, weights, dt, terms);
  }

  tunedRationalMap(poles: Pole[], dt: number): RationalMap | null {
    return scalarRationalMap(this.system, poles, dt);
  }

  spectrumAt(state: Float64Array, time: number): SpectrumBounds {
    const { system, scratch, drift } = this;
    const capacities = system.capacity.diagonal;
    let [decay, growth, peak] = [0, 0, 0];
    system.forcing.slopes(state, time, scratch);
    for (let i = 0; i < scratch.length; i++) {
      const rate = scratch[i] / capacities[i];
      if (-rate > decay) decay = -rate;
      if (rate > growth) growth = rate;
      if (Math.abs(state[i]) > Math.abs(state[peak])) peak = i;
    }
    const slope = scratch[peak] / capacities[peak];
    if (slope > 0) system.forcing.values(state, time, scratch);
    const peakGrowth = slope > 0 && scratch[peak] * state[peak] >= 0 ? slope : 0;
    return { decay, growth: growth + this.endGrowth, rotation: 0, drift, peakGrowth };
  }

  defectAt(state: Float64Array, time: number): Defect | null {
    const { system, scratch: values, x } = this;
    system.forcing.values(state, time, values);
    const end = system.ends.find(({ value }) => !Number.isFinite(value(time)));
    if (!end && Number.isFinite(maxNorm(values))) return null;
    const node = values.findIndex((value) => !Number.isFinite(value));
    const cause = end
      ? `The ${end.node === 0 ? "left" : "right"} end's value is not finite`
      : `The reaction or source is not finite for x = ${brief(x[node])}, ${this.species[0]} = ${brief(state[node])}`;
    return { kind: "non-finite", cause, remedy: GUARD_REMEDY };
  }

  diffusionRange(): { smallest: number; largest: number } {
    return spectralRange(this.system);
  }
}

function coefficientsOf(own: LineSpecies, { midpoints }: LineMesh): Required<Coefficients> {
  const [capacity, diffusion, advection] = (["capacity", "diffusion", "advection"] as const).map((key) => {
    const { path, formula } = fieldOf(own, key);
    const values = evaluateField({ path, formula: simplify(formula) }, midpoints, 0);
    if (key === "advection") return values;
    const element = wrongSignAt(key, formula, values);
    if (element >= 0) throw signError(key, path, values[element], midpoints[element]);
    return values;
  });
  return { capacity, diffusion, advection };
}
