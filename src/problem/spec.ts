import * as v from "valibot";
import { InputError } from "../errors.ts";
import { parseFormula } from "../formula/parse.ts";
import type { Expression, Variable } from "../formula/tree.ts";
import { grouped, LIMITS, windowCount } from "./limits.ts";
import {
  type BOUNDARY_TYPES,
  type COARSE_PROPAGATORS,
  type GUESSES,
  type RELAXATIONS,
  type SCHEMES,
  type STARTS,
  specSchema,
  type UPDATES,
} from "./schema.ts";
import { describe, tidySpec } from "./spec-tidy.ts";

export { COARSE_PROPAGATORS, GUESSES, RELAXATIONS, SCHEMES, STARTS, UPDATES } from "./schema.ts";

export type Coarse = (typeof COARSE_PROPAGATORS)[number];
export type Relaxation = (typeof RELAXATIONS)[number];
export type Update = (typeof UPDATES)[number];
export type Guess = (typeof GUESSES)[number];
export type Start = (typeof STARTS)[number];
export type Scheme = (typeof SCHEMES)[number];
export type BoundaryType = (typeof BOUNDARY_TYPES)[number];

/** A run as written: most fields are optional, and a formula may be a number. */
export type SpecInput = v.InferInput<typeof specSchema>;

/** A checked run, with its defaults filled in. It is plain JSON. Only a robin end has a `coefficient`. */
export type Spec = v.InferOutput<typeof specSchema>;

export interface Formulas {
  initial: Expression;
  diffusion: Expression;
  advection: Expression;
  reaction: Expression;
  source: Expression;
  exact: Expression | null;
  /** The boundaries' values. */
  left: Expression;
  right: Expression;
}

/** Checks a spec and fills in its defaults. Throws an InputError that names the field and the fix. */
export function parseSpec(input: unknown): Spec {
  const tidied = tidySpec(input);
  const { success, output: spec, issues } = v.safeParse(specSchema, tidied.spec, { abortEarly: true });
  if (!success) {
    const [issue] = issues;
    const field = (v.getDotPath(issue) ?? "").replace(/\.\d$/, "");
    throw new InputError(field, `expected ${issue.message}, but found ${describe(issue.input)}.`);
  }
  // Valibot's records drop names such as "constructor", so the parameters go round the schema.
  spec.problem.parameters = tidied.parameters;
  checkProblem(spec);
  checkWindows(spec);
  parseFormulas(spec.problem);
  return spec;
}

export function parseFormulas(problem: Spec["problem"]): Formulas {
  const parse = (name: string, text: string, ...variables: Variable[]): Expression =>
    parseFormula(text, { field: `problem.${name}`, variables, parameters: problem.parameters });
  return {
    initial: parse("initial", problem.initial, "x"),
    diffusion: parse("diffusion", problem.diffusion, "x"),
    advection: parse("advection", problem.advection, "x"),
    reaction: parse("reaction", problem.reaction, "u", "x", "t"),
    source: parse("source", problem.source, "x", "t"),
    exact: problem.exact === undefined ? null : parse("exact", problem.exact, "x", "t"),
    left: parse("left.value", problem.left.value, "t"),
    right: parse("right.value", problem.right.value, "t"),
  };
}

function checkProblem({ problem, grid, parareal }: Spec): void {
  const [from, to] = problem.domain;
  if (from >= to) {
    throw new InputError(
      "problem.domain",
      `${from} is not below ${to}. Give the left end first, as in [0, 1].`,
    );
  }
  const width = (to - from) / grid.elements;
  if (!Number.isFinite(width) || width < 1e-300 || from + width === from || to - width === to) {
    const fix = "Shift or rescale x so that the interval lies nearer to [0, 1]";
    throw new InputError(
      "problem.domain",
      `float64 cannot divide it into ${grid.elements} elements. ${fix}.`,
    );
  }
  if (problem.endTime / grid.steps < 1e-300) {
    throw new InputError("problem.endTime", `float64 cannot divide it into ${grid.steps} steps. Rescale t.`);
  }
  for (const side of ["left", "right"] as const) {
    const { type, coefficient } = problem[side];
    const field = `problem.${side}.coefficient`;
    if (type === "robin" && coefficient === undefined) {
      throw new InputError(field, "a robin end needs it. Add the number c of a du/dn + c u = value.");
    }
    if (type !== "robin" && coefficient !== undefined) {
      throw new InputError(field, `a ${type} end has none. Remove it, or set "type" to "robin".`);
    }
  }
  if (parareal.start === "exact" && problem.exact === undefined) {
    const fix = 'Add that formula, or start with "runge-kutta"';
    throw new InputError("parareal.start", `"exact" takes its starting values from problem.exact. ${fix}.`);
  }
}

function checkWindows({ grid, parareal }: Spec): void {
  const { stepsPerWindow, order, update } = parareal;
  const lengths = { "parareal.stepsPerWindow": stepsPerWindow, "grid.steps": grid.steps };
  for (const [field, steps] of Object.entries(lengths)) {
    if (steps < order) {
      const fix = `Raise it to ${order}, or lower parareal.order`;
      throw new InputError(field, `BDF${order} needs at least ${order} steps, but this is ${steps}. ${fix}.`);
    }
  }
  const factors = [
    windowCount(grid.steps, stepsPerWindow, order),
    update === "mixed" ? 1 : order,
    grid.elements + 1,
  ];
  const stored = factors[0] * factors[1] * factors[2];
  if (stored > LIMITS.storedValues) {
    const [windows, levels, nodes] = factors.map(grouped);
    throw new InputError(
      "parareal.stepsPerWindow",
      `${windows} windows x ${levels} levels x ${nodes} nodes are ${grouped(stored)} stored values, and the limit is ` +
        `${grouped(LIMITS.storedValues)} (2^24). Raise stepsPerWindow, or lower grid.steps or grid.elements.`,
    );
  }
}
