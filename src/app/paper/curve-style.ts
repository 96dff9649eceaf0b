import { UPDATE_COLOURS } from "../../studies/figure/colours.ts";
import type { Stroke } from "../../studies/figure/figure.ts";
import type { Curve } from "../ui/Plot.tsx";

const LINES = {
  solid: {},
  dashed: { dash: [6, 4], width: 1.2 },
  dotted: { dash: [1.6, 3], width: 1.6 },
  none: { width: 0 },
};
const MARKERS = { I: "square", II: "circle", mixed: "ring", lagged: "diamond" } as const;

/** How the page draws a figure's stroke. */
export function curveStyle({ update, line, markers }: Stroke): Omit<Curve, "x" | "y"> {
  return {
    ...LINES[line],
    colour: update ? UPDATE_COLOURS[update] : undefined,
    marker: markers ? MARKERS[update ?? "II"] : undefined,
  };
}
