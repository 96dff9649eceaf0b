import { InputError } from "../errors.ts";
import { HOW_TO_MAKE_A_PLANE, nameFault, type Scope } from "../formula/names.ts";
import { parseFormula } from "../formula/parse.ts";
import { excerpt } from "../formula/spelling.ts";
import { type Expression, unknown, type Variable } from "../formula/tree.ts";
import { isOtherForm } from "../formula/unicode-forms.ts";
import type { Stroke } from "./paint.ts";
import { isPeriodic, isPlane } from "./plane.ts";
import type { Problem } from "./spec.ts";
import { tablesOf } from "./tables/points.ts";

export const SIDES = ["left", "right"] as const;
export type Side = (typeof SIDES)[number];
/** The ends of x, then those of y. */
export const PLANE_SIDES = [...SIDES, "bottom", "top"] as const;
export type PlaneSide = (typeof PLANE_SIDES)[number];
export type Boundary = NonNullable<Problem[Side]>;

/** What a species may set for itself, over the problem's defaults. */
export type SpeciesFields = NonNullable<Problem["species"]>[string];

/** The formulas that every species has. */
type Term = "initial" | "capacity" | "diffusion" | "advection" | "flux" | "reaction" | "source";

/**
 * One species as typed, with the problem's fields where it has none of its own. A side is absent where it is
 * periodic, and at the centre of a cylinder or a sphere. A line has no bottom or top.
 */
export interface Species extends Record<Term, string>, Partial<Record<PlaneSide, Boundary>> {
  name: string;
  exact?: string;
  paint: Stroke[];
  /** Where in the spec a field was written, such as `problem.species.v.flux`. */
  pathOf(key: keyof SpeciesFields): string;
}

/** A species' formulas as trees. A side's is its boundary's value, and 0 where there is none. */
export interface Formulas extends Record<Term | PlaneSide, Expression> {
  exact: Expression | null;
}

/** A problem that lists no species has one, called u. */
export function speciesNames({ species }: Pick<Problem, "species">): string[] {
  return species ? Object.keys(species) : ["u"];
}

export function speciesOf(problem: Problem): Species[] {
  return speciesNames(problem).map((name) => resolve(problem, name, problem.species?.[name] ?? {}));
}

/** Whether that side takes a condition. */
export function hasEnd(problem: Problem, side: PlaneSide): boolean {
  if (side === "bottom" || side === "top") return isPlane(problem) && !isPeriodic(problem, 1);
  const { geometry = "slab", domain } = problem;
  return !isPeriodic(problem, 0) && (side === "right" || geometry === "slab" || domain[0] > 0);
}

/** The formulas of the species at `index`. */
export function parseFormulas(problem: Problem, index = 0): Formulas {
  return parseSpecies(problem, speciesOf(problem)[index]);
}

/** Refuses names that clash, conditions that cannot hold, and faults in any formula. */
export function checkSpecies(problem: Problem): void {
  checkNames(problem);
  checkUnicodeForms(problem);
  const all = speciesOf(problem);
  const lacking = all.find(({ name }) => (problem.species?.[name].initial ?? problem.initial) === undefined);
  if (lacking) {
    throw new InputError(
      problem.species ? `problem.species.${lacking.name}.initial` : "problem.initial",
      `this field is missing. Add ${lacking.name} at t = 0, a formula in x such as "sin(pi*x)".`,
    );
  }
  // The defaults are checked even if every species overrides them.
  for (const species of problem.species ? [resolve(problem, "", {}), ...all] : all) {
    for (const side of PLANE_SIDES) checkBoundary(problem, side, species);
    parseSpecies(problem, species);
  }
}

function resolve(problem: Problem, name: string, own: SpeciesFields): Species {
  const { domain, geometry, periodic, endTime, species, tables, parameters, ...shared } = problem;
  const pathOf = (key: keyof SpeciesFields): string =>
    key in own ? `problem.species.${name}.${key}` : `problem.${key}`;
  return {
    name,
    initial: "0",
    capacity: "1",
    flux: "0",
    paint: [],
    exact: undefined,
    ...shared,
    ...own,
    pathOf,
  };
}

/** The names that all of a problem's formulas share. */
export function namesIn(problem: Problem): Pick<Scope, "species" | "parameters" | "tables"> {
  return { species: speciesNames(problem), parameters: problem.parameters, tables: tablesOf(problem) };
}

/** A run asks for its formulas a dozen times, and what is derived from a tree is remembered only for that very tree. */
const parsed = new WeakMap<Problem, Map<string, Expression>>();

function parseSpecies(problem: Problem, typed: Species): Formulas {
  const species = speciesNames(problem);
  const values = species.map((_, index) => unknown(index));
  const state = [...values, ...species.map((_, index) => unknown(index, true))];
  const place: Variable[] = isPlane(problem) ? ["x", "y"] : ["x"];
  const names = JSON.stringify([species, problem.parameters]);
  const known = parsed.get(problem) ?? new Map<string, Expression>();
  parsed.set(problem, known);
  const parse = (field: string, text: string, variables: Variable[]): Expression => {
    const key = `${names} ${variables} ${text}`;
    if (!known.has(key)) known.set(key, parseFormula(text, { field, variables, ...namesIn(problem) }));
    return known.get(key) as Expression;
  };
  const formula = (key: Term | "exact", ...variables: Variable[]): Expression =>
    parse(typed.pathOf(key), typed[key] ?? "0", variables);
  const end = (side: PlaneSide): Expression => {
    const { type = "dirichlet", value = "0" } = typed[side] ?? {};
    const given: Variable[] = isPlane(problem) ? [...place, "t"] : ["t"];
    return parse(`${typed.pathOf(side)}.value`, value, type === "dirichlet" ? given : [...values, ...given]);
  };
  return {
    initial: formula("initial", ...place),
    capacity: formula("capacity", ...values, ...place, "t"),
    diffusion: formula("diffusion", ...state, ...place, "t"),
    advection: formula("advection", ...state, ...place, "t"),
    flux: formula("flux", ...state, ...place, "t"),
    reaction: formula("reaction", ...(isPlane(problem) ? values : state), ...place, "t"),
    source: formula("source", ...place, "t"),
    exact: typed.exact === undefined ? null : formula("exact", ...place, "t"),
    left: end("left"),
    right: end("right"),
    bottom: end("bottom"),
    top: end("top"),
  };
}

function checkNames({ species, parameters }: Problem): void {
  if (!species) {
    if (!Object.hasOwn(parameters, "u")) return;
    throw new InputError("problem.parameters.u", "u is a variable. Give the parameter another name.");
  }
  const names = Object.keys(species);
  for (const name of names) {
    let fault = nameFault(name);
    const stem = names.find((other) => name === `${other}_x`);
    if (stem) fault ??= `${name} is the gradient of the species ${stem}`;
    if (Object.hasOwn(parameters, name)) fault ??= `${name} is also a parameter`;
    if (Object.hasOwn(parameters, `${name}_x`)) fault ??= `its gradient, ${name}_x, is also a parameter`;
    if (fault)
      throw new InputError(`problem.species.${excerpt(name)}`, `${fault}. Give the species another name.`);
  }
}

/** Two names that no reader could tell apart must not have two values. */
function checkUnicodeForms(problem: Problem): void {
  const earlier = new Map<string, string>();
  for (const kind of ["parameters", "species", "tables"] as const) {
    for (const name of Object.keys(problem[kind] ?? {})) {
      for (const word of kind === "species" ? [name, `${name}_x`] : [name]) {
        if (isOtherForm(word, earlier.get(word.normalize()) ?? word)) {
          const detail = `${word} is defined twice, in two Unicode forms. Remove one, or give it another name.`;
          throw new InputError(`problem.${kind}.${excerpt(name)}`, detail);
        }
        earlier.set(word.normalize(), word);
      }
    }
  }
}

function checkBoundary(problem: Problem, side: PlaneSide, species: Species): void {
  const boundary = species[side];
  if (!boundary) return;
  const path = species.pathOf(side);
  if (!isPlane(problem) && (side === "bottom" || side === "top"))
    throw new InputError(path, `a line has no ${side}. ${HOW_TO_MAKE_A_PLANE}.`);
  if (!hasEnd(problem, side)) {
    throw new InputError(
      path,
      problem.periodic
        ? "a periodic side takes no condition. Remove it, or set problem.periodic to false."
        : `the centre of a ${problem.geometry} takes no condition: symmetry holds there. ` +
            "Remove it, or start problem.domain above 0 for a hollow one.",
    );
  }
  const { type, coefficient } = boundary;
  if ((type === "robin") === (coefficient !== undefined)) return;
  throw new InputError(
    `${path}.coefficient`,
    type === "robin"
      ? "a robin end needs it. Add the number c of a du/dn + c u = value."
      : `a ${type} end has none. Remove it, or set "type" to "robin".`,
  );
}
