import { type PresetName, presets } from "../../../problem/presets.ts";
import { parseSpec, type Spec } from "../../../problem/spec.ts";
import type { Frame } from "../messages.ts";
import { solveInWorker } from "../runs.ts";

/** A long run is sketched on a grid no finer than this, which takes a small part of a second. */
const FINEST = { elements: 256, steps: 2048 };
const PICTURE = { columns: 96, rows: 160 };

const sketches = new Map<PresetName, Frame>();

/** The preset in one window, which one sweep solves. */
function sketchSpec(name: PresetName): Spec {
  const { problem, grid, parareal } = parseSpec(presets[name]);
  const steps = Math.min(grid.steps, FINEST.steps);
  const elements = Array.isArray(grid.nodes) ? grid.elements : Math.min(grid.elements, FINEST.elements);
  return parseSpec({
    problem,
    grid: { ...grid, elements, steps },
    parareal: {
      stepsPerWindow: steps,
      order: parareal.order,
      coarse: "euler",
      guess: "initial",
      maxIterations: 1,
    },
  });
}

/** A small picture of the preset's first species, computed once a visit. Null if that fails. */
export async function sketch(name: PresetName, signal: AbortSignal): Promise<Frame | null> {
  if (!sketches.has(name)) {
    const options = { backend: "cpu", precision: "double", kernel: "auto", reference: false } as const;
    await solveInWorker(
      { spec: sketchSpec(name), options, picture: PICTURE },
      {
        signal,
        onEvent(report) {
          if ("step" in report && report.step.k === 1) sketches.set(name, report.step.frames[0]);
        },
      },
    );
  }
  return sketches.get(name) ?? null;
}
