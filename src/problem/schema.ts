import * as v from "valibot";
import { grouped, ITERATION_TOLERANCE, LIMITS } from "./limits.ts";
import { paintSchema } from "./paint.ts";
import { described, oneOf, optional, positive, real } from "./schema-fields.ts";
import { tableSchema } from "./tables/schema.ts";

export const SPEC_VERSION = 1;
export const COARSE_PROPAGATORS = ["euler", "lobatto2", "lobatto2x2", "ocp", "fitted"] as const;
export const RELAXATIONS = ["F", "FCF"] as const;
export const UPDATES = ["I", "II", "mixed", "lagged"] as const;
export const GUESSES = ["staggered", "coarse", "initial"] as const;
export const STARTS = ["runge-kutta", "constant", "exact", "extrapolated"] as const;
export const SCHEMES = ["fem", "fd"] as const;
export const SAMPLINGS = ["point", "average"] as const;
export const GEOMETRIES = ["slab", "cylinder", "sphere"] as const;
export const BOUNDARY_TYPES = ["dirichlet", "neumann", "robin"] as const;

function count(least: number, most: number = Number.MAX_SAFE_INTEGER): v.GenericSchema<number> {
  const end = most < Number.MAX_SAFE_INTEGER ? `to the limit of ${grouped(most)}` : "up";
  const message = `a whole number from ${least} ${end}`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));
}

function formula(description: string): v.GenericSchema<string | number, string> {
  const either = v.union([v.string(), v.number()], "a formula in quotes, or a number");
  return v.pipe(either, v.description(description), v.transform(String));
}

/** One for a line, or a pair for a plane. */
function oneOrTwo<Schema extends v.GenericSchema>(
  one: Schema,
  message: string,
): v.GenericSchema<OneOrTwo<v.InferInput<Schema>>, OneOrTwo<v.InferOutput<Schema>>> {
  return v.union([one, v.strictTuple([one, one], message)], message);
}

type OneOrTwo<T> = T | [T, T];

const boundary = v.strictObject({
  type: optional(
    oneOf(BOUNDARY_TYPES),
    "u = value, a du/dn = value, or a du/dn + coefficient * u = value",
    "dirichlet",
  ),
  value: v.optional(
    formula(
      "the value, a formula in t (on a plane, in x, y and t); or the inward flux, which may also use the species",
    ),
    "0",
  ),
  coefficient: optional(real, "the factor of u at a robin end"),
});

const FIELDS = {
  initial: formula('u at t = 0, a formula in x such as "sin(pi*x)"'),
  capacity: formula("c in c u_t, a positive formula in x, t and the species; 1 unless given"),
  diffusion: formula("a in (a u_x)_x, not negative; a formula in x, t, the species and their gradients"),
  advection: formula("the velocity b in -b u_x, a formula in x, t, the species and their gradients"),
  flux: formula("F in -F_x, a formula in x, t, the species and their gradients; 0 unless given"),
  reaction: formula("a formula in the species, x and t; on a line also in their gradients"),
  source: formula("a formula in x and t"),
  exact: formula("the exact solution, a formula in x and t"),
  left: boundary,
  right: boundary,
  bottom: boundary,
  top: boundary,
  paint: paintSchema,
};

/** What a species may set for itself. */
export const speciesSchema = v.partial(v.strictObject(FIELDS));

const problem = v.strictObject({
  domain: optional(
    oneOrTwo(v.strictTuple([real, real]), "two numbers, such as [0, 1], or two such intervals"),
    "the ends of the interval; two intervals, for x and y, make a plane",
    [0, 1],
  ),
  geometry: optional(oneOf(GEOMETRIES), "a slab unless given; otherwise x is the radius"),
  periodic: optional(
    v.union([v.boolean(), v.picklist(["x", "y"])], 'true or false, or on a plane "x" or "y"'),
    "whether opposite ends are joined; on a plane, x or y joins those of one direction",
  ),
  endTime: described(positive, "the time at which the run ends, such as 2"),
  ...speciesSchema.entries,
  diffusion: v.optional(FIELDS.diffusion, "1"),
  advection: v.optional(FIELDS.advection, "0"),
  reaction: v.optional(FIELDS.reaction, "0"),
  source: v.optional(FIELDS.source, "0"),
  species: optional(
    v.record(v.string(), speciesSchema),
    `up to ${LIMITS.species} coupled unknowns by name; each takes the problem's fields, which are its defaults`,
  ),
  tables: optional(
    v.record(v.string(), tableSchema),
    "measured data as functions for any formula, such as outdoor(t) or k(u)",
  ),
  parameters: optional(v.record(v.string(), real), "named numbers for use in every formula", {}),
});

export const scheduledWindowSchema = v.strictObject({
  until: described(real, "the time at which the window ends"),
  steps: described(count(1, LIMITS.steps), "the number of equal steps in the window"),
  restart: optional(
    v.boolean("true or false"),
    "whether the window begins from one state, as it should after a switch in t",
  ),
});

const SHARE = "a share of the solution's range, between 0 and 1, such as 1e-4";

const control = v.strictObject({
  tolerance: described(positive, "the error that one step may make, as a share of each range"),
  ranges: optional(v.array(real), "the range of each species, where that is known beforehand"),
});

const grid = v.strictObject({
  tolerance: optional(
    v.pipe(v.number(SHARE), v.gtValue(0, SHARE), v.ltValue(1, SHARE)),
    "the error allowed against the true solution, as a share of each species' range; 1e-3 where elements or steps is left out",
  ),
  elements: optional(
    oneOrTwo(
      count(2, LIMITS.elements),
      `a whole number from 2 to ${grouped(LIMITS.elements)}, or on a plane a pair such as [64, 32]`,
    ),
    "the number of mesh intervals, or a pair for x and y; chosen unless given",
  ),
  nodes: optional(
    v.union([v.string(), v.array(real)], "a formula in s or a list of numbers"),
    "the mesh: x as a formula in s from 0 to 1, or an increasing list; evenly spaced unless given",
  ),
  steps: optional(count(1, LIMITS.steps), "the number of fine time steps; chosen unless given"),
  schedule: optional(v.array(scheduledWindowSchema), "the windows one by one, each with a step of its own"),
  control: optional(control, "adaptive steps as an earlier run chose them, with no check of the whole error"),
  scheme: optional(oneOf(SCHEMES), "linear finite elements or central differences; fd on a plane", "fem"),
  sampling: optional(
    oneOf(SAMPLINGS),
    "formulas are taken at points unless given; average keeps the whole effect of a feature thinner than a cell or a step",
  ),
});

const coefficients = v.array(real, "a list of numbers") as v.GenericSchema<readonly number[]>;

export const stabilityFunctionSchema = v.strictObject({
  numerator: described(coefficients, "the coefficients of R's numerator, from the constant term up"),
  denominator: described(coefficients, "the coefficients of R's denominator, from the constant term up"),
});

export const coarseNameSchema = oneOf(COARSE_PROPAGATORS);

const parareal = v.strictObject({
  stepsPerWindow: optional(count(1), "the number of fine steps in a window (J); chosen unless given"),
  order: optional(oneOf<number[]>([1, 2, 3, 4, 5, 6]), "the order of the BDF steps", 2),
  coarse: optional(
    v.union([coarseNameSchema, stabilityFunctionSchema]),
    "the coarse propagator, by name or by its stability function R(s)",
    "lobatto2",
  ),
  coarseSteps: optional(
    count(1, LIMITS.coarseSteps),
    "the number of equal coarse steps in a window; 1 unless given",
  ),
  relaxation: optional(oneOf(RELAXATIONS), "one fine sweep an iteration (F, unless given), or two (FCF)"),
  update: optional(oneOf(UPDATES), "how the levels at a window's edge are corrected", "II"),
  guess: optional(oneOf(GUESSES), "iteration 0", "staggered"),
  start: optional(
    oneOf(STARTS),
    "the source of BDF's extra starting values; on a plane, extrapolated unless given",
    "runge-kutta",
  ),
  tolerance: optional(
    v.pipe(v.number("a number, such as 1e-10"), v.minValue(0, "0 or a positive number, such as 1e-10")),
    "relative to the solution's size; 0 runs maxIterations iterations",
    ITERATION_TOLERANCE,
  ),
  maxIterations: optional(count(0, LIMITS.iterations), "the most iterations after the guess", 50),
});

const output = v.strictObject({
  times: optional(v.array(real, "a list of times"), "the times of whole profiles, such as [0.5, 1]"),
  probes: optional(
    v.array(oneOrTwo(real, "a place: x, or [x, y] on a plane"), "a list of places"),
    "the places whose values are kept at every step",
  ),
  every: optional(count(1), "the steps from one value of a probe to the next; 1 unless given"),
});

/** The clean form of a spec, from which the published JSON Schema is generated. */
export const specSchema = v.strictObject({
  version: v.optional(v.literal(SPEC_VERSION, String(SPEC_VERSION)), SPEC_VERSION),
  problem,
  grid: v.optional(grid, {}),
  parareal: v.optional(parareal, {}),
  output: v.optional(output),
});
