import { HOW_TO_MAKE_A_PLANE, NO_THIRD_DIMENSION } from "../formula/names.ts";
import { byWord, closest, listed } from "../formula/spelling.ts";
import { specSchema } from "./schema.ts";

/** What the tidying of a spec reads of a Valibot schema. */
export interface SchemaNode {
  type: string;
  wrapped?: SchemaNode;
  entries?: Record<string, SchemaNode>;
  options?: unknown[];
}

/** Names from textbooks and other programs, in lower case. */
const SYNONYMS = byWord([
  ["endTime", "t tend tmax tfinal finaltime time end"],
  ["initial", "u0 ic init initialcondition"],
  ["capacity", "c heatcapacity specificheat density rho rhoc cp porosity mass"],
  ["diffusion", "a d k diffusivity conductivity viscosity"],
  ["advection", "b velocity convection drift"],
  ["source", "f forcing"],
  ["geometry", "m symmetry coordinates"],
  ["periodic", "ring cyclic"],
  ["species", "equations components fields variables unknowns system"],
  ["parameters", "params constants"],
  ["tables", "data series curves"],
  ["file", "path csv filename"],
  ["elements", "nx ny cells"],
  ["nodes", "mesh xmesh points grading"],
  ["steps", "nt timesteps nsteps dt tau"],
  ["stepsPerWindow", "j windows window"],
  ["order", "q bdf"],
  ["tolerance", "tol rtol"],
  ["maxIterations", "iterations maxiter maxit"],
  ["times", "tspan snapshots saveat"],
  ["probes", "sensors monitors"],
  ["left", "boundary bc"],
]);

/** What people look for and specs lack, each with the nearest way. */
const ABSENT_KEYS = byWord([
  [HOW_TO_MAKE_A_PLANE, "y dimension dimensions"],
  [NO_THIRD_DIMENSION, "front back z nz"],
  [
    'There is no such key: give a "neumann" end the value "emissivity*5.67e-8*(ambient^4 - u^4)"',
    "radiation emissivity",
  ],
  ['There is no such key: a "robin" end has "coefficient": h and the value "h*ambient"', "h htc ambient"],
  [
    'There is no list of layers: write "x < 0.2 ? 0.8 : 0.04" in "diffusion" and "capacity"',
    "layers materials regions",
  ],
  [
    "There is no such key: leave out grid.elements and grid.steps, and they are fitted to grid.tolerance",
    "adaptive adapt refine refinement amr",
  ],
  ["A run has no events: switch a term with a condition, such as u > 1 ? 0 : 5", "events event stop"],
  ["Equations have no delays: a chain of species that do not diffuse approximates one", "delay delays lag"],
  ["Equations are not stochastic: a source that is a sum of sines comes nearest", "noise stochastic seed"],
  [
    'Equations are of first order in t: make u_t a second species, with "diffusion": 0',
    "inertia acceleration damping initialvelocity",
  ],
  [
    "The ends do not move: map the domain to a fixed one, which adds an advection in x and t",
    "moving movingboundary stefan",
  ],
  ["A run starts at t = 0: write t + t0 in the formulas, with t0 a parameter", "starttime t0 tstart"],
]);

const RUN_OPTIONS = ["backend", "precision", "reference", "kernel", "threads"];

export function within(path: string, key: string): string {
  return path === "" ? key : `${path}.${key}`;
}

/** Every key of the spec, with the first section that has it. */
function homes(shape: SchemaNode = specSchema, path = ""): [key: string, section: string][] {
  return Object.entries((shape.wrapped ?? shape).entries ?? {}).flatMap(([key, inner]) => [
    [key, path] as [string, string],
    ...homes(inner, within(path, key)),
  ]);
}

/** The likely fix for an unknown key, in the section at `path` that has `keys`. */
export function adviseOnKey(key: string, keys: string[], path: string): string {
  const bare = key.slice(0, 64).replace(/[-_\s]/g, "");
  if (RUN_OPTIONS.includes(bare.toLowerCase())) {
    return `It is a run option and not part of the spec: pass it to solve(), or as --${bare.toLowerCase()}.`;
  }
  const absence = ABSENT_KEYS.get(bare.toLowerCase());
  if (absence) return `${absence}.`;
  const all = homes();
  const known = all.map(([name]) => name);
  const meant = SYNONYMS.get(bare.toLowerCase()) ?? closest(bare, [...keys, ...known]);
  if (meant !== undefined && keys.includes(meant)) return `Did you mean "${meant}"?`;
  const home = all.find(([name]) => name === meant)?.[1];
  if (home !== undefined) {
    const place = home === "" ? "at the top level" : `in "${home}"`;
    return meant === key ? `It belongs ${place}.` : `Did you mean "${meant}", ${place}?`;
  }
  if (path === "" && (key === "status" || key === "spec")) return 'If this is a result, run its "spec" part.';
  return `The keys here are ${listed(keys, "and")}.`;
}
