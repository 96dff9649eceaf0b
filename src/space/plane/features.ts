/** What averaging and the resolution warning share: a plane's formulas, taken apart by coordinate. */
import { substitute } from "../../formula/substitute.ts";
import { bottomUp, type Expression, variable, withChildren } from "../../formula/tree.ts";
import { PLANE_SIDES } from "../../problem/species.ts";
import { type Factors, factorise } from "../features/factors.ts";
import type { Axis } from "../grid/axis.ts";
import type { GivenSpecies } from "./equation.ts";

export type Coordinate = "x" | "y" | "t";

export function rename(formula: Expression, from: Coordinate, to: Coordinate): Expression {
  return bottomUp<Expression>((node, parts) =>
    node.kind === "variable" && node.name === from ? variable(to) : withChildren(node, parts),
  )(formula);
}

/** A formula in x and y as a sum of products. `factorise` knows x and t, so in them t stands for y. */
export function factoriseInSpace(formula: Expression): Factors[] {
  return factorise(rename(formula, "y", "t"));
}

/** A formula that the mesh and the steps sample. */
export interface SampledFormula {
  key: "initial" | "reaction" | "source" | (typeof PLANE_SIDES)[number];
  path: string;
  /** A side's is held on that side. */
  formula: Expression;
}

export function sampledFormulas(axes: Axis[], { typed, formulas }: GivenSpecies): SampledFormula[] {
  return [
    ...(["initial", "reaction", "source"] as const).map((key) => ({
      key,
      path: typed.pathOf(key),
      formula: formulas[key],
    })),
    ...PLANE_SIDES.map((key, side) => {
      const { x: positions, elements } = axes[side >> 1];
      const formula = substitute(formulas[key], side < 2 ? "x" : "y", positions[(side % 2) * elements]);
      return { key, path: `${typed.pathOf(key)}.value`, formula };
    }),
  ];
}
