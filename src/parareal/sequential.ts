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

/** Steps a window that the sweeper has failed, from the levels at its edge, and returns those at its end. */
type Rescue = (window: number, edge: Float64Array, recorded: Recorded[]) => Promise<Float64Array>;

/** Steps the windows one after another, on any backend, and fills in `outputs`. Null if a step fails with no `rescue`. */
export async function stepSequentially(
  plan: RunPlan,
  sweeper: Propagator,
  yielder: Yielder,
  report?: (fraction: number) => void,
  outputs: Recorded[] = [],
  rescue?: Rescue,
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
    const edge = rescue && levels.slice();
    const onProgress = (fraction: number): void => report?.((n + fraction) / windows.count);
    const sweep = { first: n, end: n + 1, levels, arithmetic, recorded, yielder, onProgress } as const;
    const unstarted = await yielder.perform(starter.startInParts(n, levels, recorded));
    if (unstarted || (await sweeper.sweep(sweep)).failed.length > 0) {
      if (!edge) return null;
      levels.set(await rescue(n, edge, recorded));
    }
    edges.at(n + 1).set(levels.subarray(0, size));
    if (yielder.due()) await yielder.pause().then(() => onProgress(1));
  }
  return { edges, frames };
}
