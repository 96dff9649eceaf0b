import { InputError } from "../../errors.ts";
import { stepSequentially } from "../../parareal/sequential.ts";
import type { States } from "../../parareal/states.ts";
import type { Spec } from "../../problem/spec.ts";
import { speciesBlock } from "../../space/norms.ts";
import type { Yielder } from "../../yielder.ts";
import { BackendChoice } from "../backends.ts";
import { bySpecies } from "../output.ts";
import { planInSlices } from "../prepare.ts";
import type { SolveOptions } from "../result.ts";
import type { Solution } from "./compare.ts";

/** A spec's solution by plain stepping in float64, which has no iteration's error in it. */
export interface Stepped extends Solution {
  spec: Spec;
  /** The state at the edge of each window, from 0 to `windows`. */
  edges: States;
  windows: number;
  /** With a picture: rows through the run, each with `columns` values of one species after another. */
  film?: { values: Float64Array; columns: number };
}

/** Null if a step fails, or a formula has no value on this grid. */
export async function stepPlainly(
  spec: Spec,
  yielder: Yielder,
  onProgress: (fraction: number) => void,
  picture?: SolveOptions["picture"],
): Promise<Stepped | null> {
  await yielder.pause();
  try {
    const plan = await planInSlices(spec, picture, yielder);
    const { space, windows, output, history } = plan;
    const backends = new BackendChoice(plan, { backend: "cpu", threads: 1 }, yielder);
    await backends.open();
    const recorded = output.recordings.map((recording) => recording.blank());
    for (const { recording, values } of recorded) recording.record(values, 0, history);
    for (const sweeper of new Set([backends.host(), backends.plain()])) {
      const reference = await stepSequentially(plan, sweeper, yielder, onProgress, recorded);
      if (!reference) continue;
      const { edges, frames } = reference;
      const { snapshots = [], probes } = output.results(recorded);
      const final = bySpecies(space, (species) =>
        space.listed(speciesBlock(space, edges.state(windows.count), species)),
      );
      return {
        spec,
        space,
        edges,
        windows: windows.count,
        profiles: [...snapshots, { t: spec.problem.endTime, species: final }],
        probes,
        ...(frames && {
          film: { values: frames.values, columns: frames.recording.entries.length / space.species.length },
        }),
      };
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return null;
}
