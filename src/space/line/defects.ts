import { InputError } from "../../errors.ts";
import { arrayEvaluator } from "../../formula/evaluate.ts";
import { dependsOn, dependsOnState, unknown } from "../../formula/tree.ts";
import { brief } from "../../problem/limits.ts";
import { SIDES } from "../../problem/species.ts";
import type { Defect } from "../discretisation.ts";
import type { LineEquation } from "./equation.ts";
import type { LineSpecies } from "./line.ts";
import { SIGN_RULES, signError, wrongSignAt } from "./signs.ts";
import { type EquationInputs, type EquationValues, TermValues } from "./term-values.ts";

export const GUARD_REMEDY = "Guard the formula there, as in sqrt(max(u, 0)) or t > 0 ? sin(t)/t : 1";

const COEFFICIENTS = ["capacity", "diffusion", "advection", "flux"] as const;
type Coefficient = (typeof COEFFICIENTS)[number];

/** A coefficient with no value, or with the wrong sign, in one element. */
interface BadCoefficient {
  species: number;
  coefficient: Coefficient;
  element: number;
  value: number;
}

/** Finds where a general equation has no meaning, and says so in the user's names. */
export class DefectFinder {
  private readonly equation: LineEquation;
  private readonly given: LineSpecies[];
  private readonly inputs: EquationInputs;
  private readonly values: EquationValues;
  private readonly diffusions: TermValues;

  constructor(equation: LineEquation, given: LineSpecies[], inputs: EquationInputs, values: EquationValues) {
    this.equation = equation;
    this.given = given;
    this.inputs = inputs;
    this.values = values;
    const trees = equation.species.map(({ diffusion }) => diffusion);
    this.diffusions = new TermValues(trees, inputs.elements, equation.mesh.elements);
  }

  /** Throws an InputError for a coefficient that is wrong from the start. */
  checkStart(initial: Float64Array): void {
    this.update(initial, 0);
    for (let species = 0; species < this.given.length; species++) {
      const bad = this.wrongSign(species) ?? this.undefinedCoefficient(species, 0);
      if (!bad) continue;
      const { coefficient, element, value } = bad;
      const { typed, formulas } = this.given[species];
      // BDF never takes a coefficient at t = 0, so 1/sqrt(t) is left to the steps.
      if (dependsOn(formulas[coefficient], "t") && !(value < 0)) continue;
      const x = this.equation.mesh.midpoints[element];
      const path = typed.pathOf(coefficient);
      const place = this.place(bad);
      if (this.isSoundUnprojected(species)) {
        throw new InputError(
          path,
          `gives ${brief(value)} at ${place}, where finite elements overshoot a jump of the initial state. ` +
            'Set grid.scheme to "fd", which does not',
        );
      }
      if (Number.isFinite(value) && (coefficient === "capacity" || coefficient === "diffusion")) {
        throw signError(coefficient, path, value, x);
      }
      throw new InputError(path, `gives ${value} at ${place}; it must be finite on the whole domain`);
    }
  }

  /** Whether a species' coefficients are sound on the initial formulas' own values, before any projection. */
  private isSoundUnprojected(species: number): boolean {
    const { x, nodes, isLumped } = this.equation.mesh;
    if (isLumped) return false;
    const state = new Float64Array(nodes * this.given.length);
    for (const [own, { formulas, dirichlet }] of this.given.entries()) {
      const values = state.subarray(own * nodes, (own + 1) * nodes);
      arrayEvaluator([formulas.initial])({ x: x.subarray(0, nodes), t: 0 }, [values]);
      for (const [side, valueAt] of dirichlet.entries()) if (valueAt) values[side * (nodes - 1)] = valueAt(0);
    }
    this.update(state, 0);
    return !this.wrongSign(species) && !this.undefinedCoefficient(species, 0);
  }

  find(state: Float64Array, time: number): Defect | null {
    this.update(state, time);
    for (let species = 0; species < this.given.length; species++) {
      const bad = this.wrongSign(species);
      if (!bad) continue;
      const coefficient = bad.coefficient as keyof typeof SIGN_RULES;
      const { typed, formulas } = this.given[species];
      const bound = dependsOnState(formulas[coefficient]) ? ", for instance with max(..., small)" : "";
      return {
        kind: "ill-posed",
        cause: `The ${coefficient}${this.whose(species)} turns ${bad.value < 0 ? `negative (${brief(bad.value)})` : "0"} at ${this.place(bad)},`,
        remedy: `It ${SIGN_RULES[coefficient]}: change ${typed.pathOf(coefficient)}${bound}, or end the run before that time`,
      };
    }
    for (let species = 0; species < this.given.length; species++) {
      const cause = this.undefinedTerm(species, state, time);
      if (cause) return { kind: "non-finite", cause, remedy: GUARD_REMEDY };
    }
    return null;
  }

  private update(state: Float64Array, time: number): void {
    this.inputs.set(state, time);
    this.values.update();
    this.diffusions.update();
  }

  private wrongSign(species: number): BadCoefficient | null {
    const { capacity, diffusion } = this.equation.species[species];
    for (const coefficient of ["capacity", "diffusion"] as const) {
      const values =
        coefficient === "capacity" ? this.values.elements.of(capacity.value) : this.diffusions.of(diffusion);
      const element = wrongSignAt(coefficient, this.given[species].formulas[coefficient], values);
      if (element >= 0) return { species, coefficient, element, value: values[element] };
    }
    return null;
  }

  private undefinedCoefficient(species: number, time: number): BadCoefficient | null {
    const { capacity, flow, drift } = this.equation.species[species];
    if ([capacity, flow, drift].every(({ value }) => undefinedAt(this.values.elements.of(value)) < 0))
      return null;
    const { midpoints } = this.equation.mesh;
    const values = new Float64Array(midpoints.length);
    for (const coefficient of COEFFICIENTS) {
      const evaluate = arrayEvaluator([this.given[species].formulas[coefficient]]);
      evaluate({ ...this.inputs.elements, x: midpoints, t: time }, [values]);
      const element = undefinedAt(values);
      if (element >= 0) return { species, coefficient, element, value: values[element] };
    }
    return null;
  }

  private undefinedTerm(species: number, state: Float64Array, time: number): string | null {
    const { mesh } = this.equation;
    const whose = this.whose(species);
    for (const [side, end] of this.equation.species[species].ends.entries()) {
      if (!end) continue;
      const value = end.dirichlet
        ? this.given[species].dirichlet[side]?.(time)
        : this.values.ends[side].of(end.inflow.value)[0];
      if (!Number.isFinite(value)) return `The ${SIDES[side]} end's value${whose} is not finite`;
    }
    const node = undefinedAt(this.values.loads(species));
    if (node >= 0) {
      const held = this.given.map(
        ({ typed }, other) => `, ${typed.name} = ${brief(state[other * mesh.nodes + node])}`,
      );
      return `The reaction or source${whose} is not finite for x = ${brief(mesh.x[node])}${held.join("")}`;
    }
    const bad = this.undefinedCoefficient(species, time);
    return bad && `The ${bad.coefficient}${whose} is not finite for ${this.place(bad)}`;
  }

  private whose(species: number): string {
    return this.given.length > 1 ? ` of ${this.given[species].typed.name}` : "";
  }

  /** The element's midpoint, and the species that the coefficient reads there. */
  private place({ species, coefficient, element }: BadCoefficient): string {
    const held = this.given.map(({ typed }, other) => {
      if (!dependsOn(this.given[species].formulas[coefficient], unknown(other))) return "";
      return `, ${typed.name} = ${brief((this.inputs.elements[unknown(other)] as Float64Array)[element])}`;
    });
    return `x = ${brief(this.equation.mesh.midpoints[element])}${held.join("")}`;
  }
}

function undefinedAt(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}
