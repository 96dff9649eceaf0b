import type { Coarse } from "../../problem/spec.ts";

/** What the form calls each field of the spec, by the last name in the field's path. */
const LABELS = {
  reaction: "Reaction",
  source: "Source",
  initial: "Initial state",
  diffusion: "Diffusion",
  advection: "Advection",
  capacity: "Capacity",
  flux: "Flux",
  geometry: "Geometry",
  periodic: "Periodic",
  species: "Species",
  parameters: "Parameters",
  tables: "Tables",
  domain: "Domain",
  endTime: "End time",
  left: "Left end",
  right: "Right end",
  bottom: "Bottom side",
  top: "Top side",
  paint: "Paint",
  coefficient: "Coefficient",
  exact: "Exact solution",
  elements: "Elements",
  nodes: "Mesh nodes",
  scheme: "In space",
  sampling: "Sampling",
  steps: "Time steps",
  schedule: "Schedule",
  stepsPerWindow: "Steps a window",
  order: "Fine propagator",
  coarse: "Coarse propagator",
  coarseSteps: "Coarse steps",
  relaxation: "Relaxation",
  update: "Update",
  guess: "First guess",
  start: "Starting values",
  tolerance: "Tolerance",
  maxIterations: "Most iterations",
  probes: "Listed places",
  times: "Listed times",
  every: "Steps between a probe’s values",
};

/** What an empty field shows, where the solver then chooses its value. */
export const CHOSEN = "chosen";

export const COARSE: Record<Coarse, string> = {
  euler: "Backward Euler",
  lobatto2: "Lobatto IIIC",
  lobatto2x2: "Lobatto IIIC ×2",
  ocp: "Optimised (OCP)",
  fitted: "Fitted to the window",
};

/** The form's name for the field at a dotted path: "Diffusion", "Left end of v". Unknown paths stay. */
export function labelOf(path: string): string {
  if (path === "grid.tolerance") return "Grid tolerance";
  const [, species, rest = ""] = /^\w+\.(?:species\.([^.]+)\.)?(.*)$/.exec(path) ?? [];
  const [name, part, key] = rest.split(".");
  if (!Object.hasOwn(LABELS, name)) return path;
  const label = LABELS[name as keyof typeof LABELS];
  if (name === "tables" && part) return key === "outside" ? `Outside, of the table ${part}` : `Table ${part}`;
  if (name === "parameters" && part) return `Parameter ${part}`;
  return `${label}${species ? ` of ${species}` : ""}${part === "coefficient" ? ", Coefficient" : ""}`;
}

const PATH = /\b(?:problem|grid|parareal|output)(?:\.[\p{L}\p{M}\p{Join_Control}\d_]+)+/gu;
/** Fields and options whose names are no English words, so that they can be told without a path. */
const BARE_FIELD = /\b(?:stepsPerWindow|maxIterations|coarseSteps|endTime)\b/g;
const BARE_PROPAGATOR = /"?\b(lobatto2x2|lobatto2|ocp)\b"?/g;

/** One of the engine's messages, which speak of a spec file, with the form's labels for its paths. */
export function inFormWords(message: string): string {
  return message
    .replace(PATH, (path, at) => {
      const label = labelOf(path);
      const isHeading = at === 0 && message[path.length] === ":";
      return isHeading || label === path ? label : `“${label}”`;
    })
    .replace(BARE_FIELD, (name) => `“${LABELS[name as keyof typeof LABELS]}”`)
    .replace(BARE_PROPAGATOR, (_, name: Coarse) => COARSE[name]);
}
