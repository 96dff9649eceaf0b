import { differentiate } from "../../../formula/differentiate.ts";
import { dependsOnState } from "../../../formula/tree.ts";
import { isPlane } from "../../../problem/plane.ts";
import { type PresetName, presetNotes, presets } from "../../../problem/presets.ts";
import { parseSpec, type Spec } from "../../../problem/spec.ts";
import { parseFormulas, speciesNames } from "../../../problem/species.ts";
import { isCostly, PRESET_NAMES } from "../setup.ts";

const TITLES = {
  linear: "Heat and transport",
  nonlinear: "Fronts and other nonlinear effects",
  systems: "Coupled species",
  planes: "On a plane",
  paper: "From the paper",
  races: "Long enough to race",
};

/** Read from each spec, so that a new preset finds its own place. */
function groupOf(name: PresetName): keyof typeof TITLES {
  const spec = parseSpec(presets[name]);
  if (presetNotes[name].title.startsWith("Paper")) return "paper";
  if (isPlane(spec.problem)) return "planes";
  if (isCostly({ spec })) return "races";
  if (speciesNames(spec.problem).length > 1) return "systems";
  return isNonlinear(spec) ? "nonlinear" : "linear";
}

function isNonlinear({ problem }: Spec): boolean {
  const { capacity, diffusion, advection, flux, reaction, left, right } = parseFormulas(problem);
  const slopes = [flux, reaction, left, right].map((term) => differentiate(term));
  return [capacity, diffusion, advection, ...slopes].some(dependsOnState);
}

/** The presets by what they show. */
export function presetGroups(): { title: string; names: PresetName[] }[] {
  const keys = PRESET_NAMES.map(groupOf);
  return Object.entries(TITLES)
    .map(([key, title]) => ({ title, names: PRESET_NAMES.filter((_, i) => keys[i] === key) }))
    .filter(({ names }) => names.length > 0);
}
