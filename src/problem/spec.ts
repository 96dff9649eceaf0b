import type * as v from "valibot";
import { InputError } from "../errors.ts";
import { excerpt } from "../formula/spelling.ts";
import { checkDimension, checkPlaneTerms } from "./dimension-checks.ts";
import { freeUnneededSides } from "./held-sides.ts";
import { leaveOutOr } from "./leave-out.ts";
import { grouped, LIMITS } from "./limits.ts";
import { meshNodes, NARROWEST_INTERVAL, spanOfNodes } from "./nodes.ts";
import { areStepsOpen, DEFAULT_TOLERANCE, isMeshOpen, isOpen } from "./open-spec.ts";
import { checkOutput } from "./output.ts";
import { elementCounts, type Interval, intervalsOf, isPlane, listedNodes } from "./plane.ts";
import { checkSchedule, usualSteps, windowsOf } from "./schedule.ts";
import { speciesSchema, specSchema } from "./schema.ts";
import { conform, tidySpec } from "./spec-tidy.ts";
import { checkSpecies, hasEnd, PLANE_SIDES, speciesNames, speciesOf } from "./species.ts";
import { checkRunnable } from "./stability-function.ts";
import { checkTables } from "./tables/check.ts";
import { checkCoverage } from "./tables/coverage.ts";

export { type Formulas, parseFormulas } from "./species.ts";

export type Coarse = Extract<Spec["parareal"]["coarse"], string>;
export type Relaxation = NonNullable<Spec["parareal"]["relaxation"]>;
export type Update = Spec["parareal"]["update"];
export type Guess = Spec["parareal"]["guess"];
export type Start = Spec["parareal"]["start"];
export type Scheme = Spec["grid"]["scheme"];
export type Geometry = NonNullable<Problem["geometry"]>;
export type BoundaryType = Spec["problem"]["left"]["type"];

/** A run as written: most fields are optional, and a formula may be a number. */
export type SpecInput = v.InferInput<typeof specSchema>;

type Conformed = v.InferOutput<typeof specSchema>;

type Checked = Omit<Conformed, "problem" | "grid"> & {
  problem: Omit<Conformed["problem"], "domain"> & { domain: Interval };
  grid: Omit<Conformed["grid"], "elements"> & { elements?: number };
};

/** A checked problem. A ring has no `left` or `right`, and a solid cylinder or sphere no `left`. */
export type Problem = Checked["problem"];

/**
 * A checked run, with its defaults filled in. It is plain JSON. Only a robin end has a `coefficient`.
 * `initial`, `left` and `right` are typed as one species between two ends has them; for any other
 * problem, read them through `speciesOf`. Likewise `domain` and `elements` are typed as a line has them:
 * read a plane's through `intervalsOf` and `elementCounts`.
 */
export type Spec = Checked & {
  problem: Required<Pick<Problem, "initial" | "left" | "right">>;
  grid: { elements: number; steps: number };
  parareal: { stepsPerWindow: number };
};

/** What is left open is checked as if it were this. */
const STAND_IN = { elements: 16, steps: 8 };

/**
 * Checks a spec and fills in its defaults. Throws an InputError that names the field and the fix.
 * Where it leaves the mesh, the steps or the windows open, `grid` and `parareal` hold only what it gives, and a tolerance.
 */
export function parseSpec(input: unknown): Spec {
  const { spec: tidied, parameters, species, tables } = tidySpec(input);
  const checked = conform(specSchema, tidied, "") as Checked;
  const { problem, grid } = checked;
  problem.parameters = parameters;
  if (species.length > 0) {
    problem.species = Object.fromEntries(
      species.map(([name, fields]) => [
        name,
        conform(speciesSchema, fields, `problem.species.${excerpt(name)}`),
      ]),
    );
  }
  if (problem.tables) problem.tables = checkTables(tables, parameters, speciesNames(problem));
  const elements = elementCount(grid);
  const { steps, stepsPerWindow } = stepCounts(checked);
  const parareal = { stepsPerWindow, ...checked.parareal };
  const spec = { ...checked, grid: { elements, ...grid, steps }, parareal } as Spec;
  if (grid.nodes !== undefined && tidied.problem.domain === undefined) problem.domain = spanOfNodes(spec);
  checkDimension(spec);
  checkProblem(spec);
  if (grid.nodes !== undefined) meshNodes(spec);
  const leftOut = PLANE_SIDES.filter((side) => hasEnd(problem, side) && !problem[side]);
  for (const side of leftOut) problem[side] = { type: "dirichlet", value: "0" };
  checkSpecies(problem);
  checkPlaneTerms(spec);
  if (leftOut.length > 0) freeUnneededSides(spec, leftOut);
  checkCoverage(spec);
  checkStart(spec);
  checkWindows(spec);
  if (typeof parareal.coarse === "object") checkRunnable("parareal.coarse", parareal.coarse);
  checkOutput(spec);
  return isOpen(checked) ? withoutStandIns(spec, tidied) : spec;
}

function withoutStandIns(spec: Spec, typed: { grid: object; parareal: object }): Spec {
  const given = <Fields extends object>(all: Fields, keys: object): Fields =>
    Object.fromEntries(Object.entries(all).filter(([key]) => key in keys)) as Fields;
  const { elements, steps } = spec.grid;
  const grid = given(spec.grid, typed.grid);
  const needsTolerance = isMeshOpen(grid) || (areStepsOpen(grid) && !grid.control);
  return {
    ...spec,
    grid: {
      ...(needsTolerance && { tolerance: DEFAULT_TOLERANCE }),
      ...grid,
      ...(!isMeshOpen(grid) && { elements }),
      ...(!areStepsOpen(grid) && { steps }),
    },
    parareal: given(spec.parareal, typed.parareal),
  };
}

function elementCount({ elements, nodes }: Checked["grid"]): number {
  const listed = Array.isArray(nodes) ? nodes.length - 1 : undefined;
  const count = elements ?? listed ?? STAND_IN.elements;
  if (listed !== undefined && listed !== count) {
    const fix = "Remove grid.elements, or change the list";
    throw new InputError(
      "grid.elements",
      `it is ${count}, but the list in grid.nodes makes ${listed}. ${fix}.`,
    );
  }
  return count;
}

function stepCounts({ problem, grid, parareal }: Checked): { steps: number; stepsPerWindow: number } {
  const { steps, schedule } = grid;
  const { stepsPerWindow, order } = parareal;
  if (schedule)
    return {
      steps: checkSchedule(schedule, problem.endTime, order, steps),
      stepsPerWindow: usualSteps(schedule),
    };
  const count = steps ?? STAND_IN.steps;
  return { steps: count, stepsPerWindow: stepsPerWindow ?? count };
}

function checkInterval([from, to]: Interval, elements: number, coordinate: string): void {
  if (from >= to) {
    throw new InputError(
      "problem.domain",
      `${from} is not below ${to}. Give the ${coordinate === "x" ? "left end" : "bottom"} first, as in [0, 1].`,
    );
  }
  const width = (to - from) / elements;
  if (!Number.isFinite(width) || width < NARROWEST_INTERVAL || from + width === from || to - width === to) {
    const fix = `Shift or rescale ${coordinate} so that the interval lies nearer to [0, 1]`;
    throw new InputError("problem.domain", `float64 cannot divide it into ${elements} elements. ${fix}.`);
  }
}

function checkProblem(spec: Spec): void {
  const { problem, grid } = spec;
  for (const [direction, interval] of intervalsOf(problem).entries())
    checkInterval(interval, elementCounts(spec)[direction], "xy"[direction]);
  if (problem.endTime / grid.steps < NARROWEST_INTERVAL) {
    throw new InputError("problem.endTime", `float64 cannot divide it into ${grid.steps} steps. Rescale t.`);
  }
  const { geometry = "slab", periodic } = problem;
  const [from] = problem.domain;
  if (geometry !== "slab" && from < 0) {
    throw new InputError(
      "problem.domain",
      `x is the radius of a ${geometry}, so it cannot be ${from}. Start from 0 or above.`,
    );
  }
  if (geometry !== "slab" && periodic) {
    const fix = 'For a ring, use the geometry "slab", with x running round it';
    throw new InputError("problem.periodic", `the radius of a ${geometry} cannot be periodic. ${fix}.`);
  }
}

function checkStart({ problem, parareal }: Spec): void {
  const lacking = speciesOf(problem).find(({ exact }) => exact === undefined);
  if (parareal.start === "exact" && lacking) {
    const source = problem.species ? `problem.species.${lacking.name}.exact` : "problem.exact";
    const fix = 'Add that formula, or start with "runge-kutta"';
    throw new InputError("parareal.start", `"exact" takes its starting values from ${source}. ${fix}.`);
  }
}

function checkWindows(spec: Spec): void {
  const { problem, grid, parareal } = spec;
  const { stepsPerWindow, order, update } = parareal;
  const lengths = { "parareal.stepsPerWindow": stepsPerWindow, "grid.steps": grid.steps };
  for (const [field, steps] of Object.entries(lengths)) {
    if (steps < order && !grid.schedule) {
      const fix = `Raise it to ${order}, or lower parareal.order`;
      throw new InputError(field, `BDF${order} needs at least ${order} steps, but this is ${steps}. ${fix}.`);
    }
  }
  const factors = [windowsOf(spec), update === "mixed" ? 1 : order, listedNodes({ problem, grid })];
  const species = speciesNames(problem).length;
  const stored = factors[0] * factors[1] * factors[2] * species;
  const limit = isPlane(problem) ? LIMITS.planeStoredValues : LIMITS.storedValues;
  if (stored > limit) {
    const [windows, levels, nodes] = factors.map(grouped);
    const fix = grid.schedule
      ? "join some windows, or lower grid.elements"
      : "raise stepsPerWindow, or lower grid.steps or grid.elements";
    throw new InputError(
      grid.schedule ? "grid.schedule" : "parareal.stepsPerWindow",
      `${windows} windows x ${levels} levels x ${nodes} nodes${species > 1 ? ` x ${species} species` : ""} are ${grouped(stored)} stored values, and the limit is ` +
        `${grouped(limit)} (2^${Math.log2(limit)}). ${leaveOutOr(grid, ["windows"], fix)}.`,
    );
  }
}
