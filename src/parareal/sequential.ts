import type { Propagator } from "../stepping/propagator.ts";
import type { Recorded } from "../stepping/recording.ts";
import type { Yielder } from "../yielder.ts";
import { Frames } from "./frames.ts";
import type { RunPlan } from "./plan.ts";
import { Starter } from "./starter.ts";
import { States } from "./states.ts";

export interface Reference {
  /** The state at every edge. */
  edges: States;
  frames: Frames | null;
}

/** Plain time stepping: the windows one after another, on any backend. It fills in `outputs`. Null if a step fails. */
export async function stepSequentially(
  plan: RunPlan,
  sweeper: Propagator,
  yielder: Yielder,
  onProgress?: (fraction: number) => void,
  outputs: Recorded[] = [],
): Promise<Reference | null> {
  const { space, windows, layout } = plan;
  const { size } = space;
  const edges = new States(windows.count + 1, 1, size);
  const frames = layout && new Frames(layout);
  const recorded = frames ? [...outputs, frames] : outputs;
  const arithmetic = sweeper.engine.precision === "single" ? "single" : "double";
  const starter = new Starter(plan);
  const levels = plan.history.slice();
  edges.at(0).set(levels.subarray(0, size));
  for (let n = 0; n < windows.count; n++) {
    frames?.begin(n, levels);
    if (await yielder.perform(starter.startInParts(n, levels, recorded))) return null;
    const report = (fraction: number): void => onProgress?.((n + fraction) / windows.count);
    const { failed } = await sweeper.sweep({
      first: n,
      end: n + 1,
      levels,
      arithmetic,
      recorded,
      yielder,
      onProgress: report,
    });
    if (failed.length > 0) return null;
    edges.at(n + 1).set(levels.subarray(0, size));
    if (yielder.due()) await yielder.pause().then(() => report(1));
  }
  return { edges, frames };
}
