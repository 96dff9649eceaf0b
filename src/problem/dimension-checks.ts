/** Refuses by name what only a plane takes, and what a plane does not. */
import { InputError } from "../errors.ts";
import { constantValue } from "../formula/evaluate.ts";
import { HOW_TO_MAKE_A_PLANE } from "../formula/names.ts";
import { simplify } from "../formula/simplify.ts";
import { type Expression, isConstant } from "../formula/tree.ts";
import { brief, grouped, LIMITS } from "./limits.ts";
import { checkPaint } from "./paint.ts";
import { elementCounts, isPlane } from "./plane.ts";
import type { Spec } from "./spec.ts";
import { parseFormulas, speciesOf } from "./species.ts";

/** Each with the one value that it may have on a plane, and what to do otherwise. */
const FIXED_TERMS = [
  ["capacity", 1, "Divide the diffusion, the reaction, the source and the sides' fluxes by it"],
  ["advection", 0, "Remove it, or solve on a line"],
  ["flux", 0, "Remove it, or solve on a line"],
] as const;

/** Checks all but the formulas. */
export function checkDimension(spec: Spec): void {
  if (isPlane(spec.problem)) checkPlane(spec);
  else checkLine(spec);
}

function checkLine({ problem, grid }: Spec): void {
  const refuse = (field: string, what: string): never => {
    throw new InputError(field, `${what}. ${HOW_TO_MAKE_A_PLANE}.`);
  };
  if (Array.isArray(grid.elements)) refuse("grid.elements", "a line takes one number, but this is a pair");
  if (typeof problem.periodic === "string") refuse("problem.periodic", "a line takes true or false");
  for (const species of speciesOf(problem))
    if (species.paint.length > 0) refuse(species.pathOf("paint"), "only a plane can be painted");
}

function checkPlane(spec: Spec): void {
  const { problem, grid, parareal } = spec;
  const refuse = (field: string, what: string, fix: string): never => {
    throw new InputError(field, `a plane does not take ${what}. ${fix}.`);
  };
  if ((problem.geometry ?? "slab") !== "slab")
    refuse("problem.geometry", `the geometry "${problem.geometry}"`, "Remove it, or solve on a line");
  if (grid.scheme === "fem") refuse("grid.scheme", '"fem"', 'Remove it, or write "fd"');
  if (grid.nodes !== undefined)
    refuse("grid.nodes", "nodes of your own", "Its mesh is uniform: give grid.elements alone");
  if (parareal.coarse === "fitted")
    refuse("parareal.coarse", '"fitted"', 'Use "lobatto2", and raise parareal.coarseSteps for a better one');

  const [columns, rows] = elementCounts(spec);
  if (columns * rows > LIMITS.planeElements) {
    throw new InputError(
      "grid.elements",
      `${grouped(columns)} x ${grouped(rows)} elements are ${grouped(columns * rows)}, and the limit on a plane is ` +
        `${grouped(LIMITS.planeElements)} (1,024 x 1,024). Lower it.`,
    );
  }
  for (const section of ["parameters", "species", "tables"] as const) {
    if (Object.hasOwn(problem[section] ?? {}, "y"))
      throw new InputError(`problem.${section}.y`, "y is a variable on a plane. Choose another name.");
  }
  for (const species of speciesOf(problem)) checkPaint(species.paint, species.pathOf("paint"));
}

/** A plane's equation is u_t = a (u_xx + u_yy) + r + f, with a constant a. */
export function checkPlaneTerms({ problem }: Spec): void {
  if (!isPlane(problem)) return;
  for (const [index, species] of speciesOf(problem).entries()) {
    const formulas = parseFormulas(problem, index);
    for (const [key, allowed, fix] of FIXED_TERMS) {
      if (valueIfConstant(formulas[key]) !== allowed)
        throw new InputError(species.pathOf(key), `a plane takes no ${key} but ${allowed}. ${fix}.`);
    }
    const path = species.pathOf("diffusion");
    const diffusion = valueIfConstant(formulas.diffusion);
    if (diffusion === null) {
      const fix = "Give each species a constant, or solve on a line";
      throw new InputError(path, `a plane does not take a varying diffusion. ${fix}.`);
    }
    if (!(diffusion >= 0 && Number.isFinite(diffusion)))
      throw new InputError(path, `gives ${brief(diffusion)}; it must be finite and not negative.`);
  }
}

function valueIfConstant(formula: Expression): number | null {
  const simplest = simplify(formula);
  return isConstant(simplest) ? constantValue(simplest) : null;
}
