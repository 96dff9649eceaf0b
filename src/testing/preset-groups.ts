import * as general from "../problem/general-presets.ts";
import * as plane from "../problem/plane-presets.ts";
import { presets } from "../problem/presets.ts";

const specsOf = (group) => Object.fromEntries(Object.keys(group).map((name) => [name, presets[name]]));

export const generalPresets = specsOf(general.generalPresets);
export const planePresets = specsOf(plane.planePresets);
