import { simplify } from "../../formula/simplify.ts";
import { substitute } from "../../formula/substitute.ts";
import {
  binary,
  choice,
  dependsOn,
  dependsOnSpace,
  dependsOnState,
  type Expression,
  isConstant,
  ONE,
} from "../../formula/tree.ts";
import type { Problem } from "../../problem/spec.ts";
import { type Formulas, PLANE_SIDES, parseFormulas, type Species, speciesOf } from "../../problem/species.ts";
import { factorise } from "../features/factors.ts";
import type { Axis } from "./axis.ts";

/** A species as typed, with its formulas. */
export interface GivenSpecies {
  typed: Species;
  formulas: Formulas;
}

export function givenSpecies(problem: Problem): GivenSpecies[] {
  return speciesOf(problem).map((typed, index) => ({ typed, formulas: parseFormulas(problem, index) }));
}

/** A formula that the mesh or the steps sample, with its place in the spec. */
export interface SampledFormula {
  key: Exclude<keyof Formulas, "exact">;
  path: string;
  /** A side's is held on that side. */
  formula: Expression;
}

/** The fields that are taken once an element, and not at the nodes. */
export const COEFFICIENTS: SampledFormula["key"][] = ["capacity", "diffusion", "advection", "flux"];

export function sampledFormulas(axes: Axis[], { typed, formulas }: GivenSpecies): SampledFormula[] {
  const inside: SampledFormula["key"][] = ["initial", ...COEFFICIENTS, "reaction", "source"];
  const sides = PLANE_SIDES.slice(0, 2 * axes.length).map((key, side) => {
    const { x, elements } = axes[side >> 1];
    const formula = substitute(formulas[key], side < 2 ? "x" : "y", x[(side % 2) * elements]);
    return { key, path: `${typed.pathOf(key)}.value`, formula };
  });
  const all = [...inside.map((key) => ({ key, path: typed.pathOf(key), formula: formulas[key] })), ...sides];
  return all.filter(({ formula }) => !isConstant(formula));
}

/** 1/a, layer by layer, for a diffusion such as x < 1 ? k(u) : 2. Null for one of another form. */
export function resistanceOfLayers(diffusion: Expression): Expression | null {
  const isLayered = (node: Expression): node is Expression & { kind: "choice" } =>
    node.kind === "choice" &&
    dependsOnSpace(node.condition) &&
    !dependsOnState(node.condition) &&
    !dependsOn(node.condition, "t");
  const resistance = (node: Expression): Expression =>
    isLayered(node)
      ? choice(node.condition, resistance(node.yes), resistance(node.no))
      : binary("/", ONE, node);
  const whole = simplify(diffusion);
  return isLayered(whole) && factorise(whole).length > 1 ? resistance(whole) : null;
}
