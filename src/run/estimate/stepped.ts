import { InputError } from "../../errors.ts";
import { stepSequentially } from "../../parareal/sequential.ts";
import type { States } from "../../parareal/states.ts";
import type { Spec } from "../../problem/spec.ts";
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import type { Yielder } from "../../yielder.ts";
import { BackendChoice } from "../backends.ts";
import { planRun } from "../plan.ts";

/** A spec's solution by plain stepping in float64, which has no iteration's error in it. */
export interface Stepped {
  spec: Spec;
  space: MeshedProblem;
  /** The state at the edge of each window, from 0 to `windows`. */
  edges: States;
  windows: number;
}

/** Null if a step fails, or a formula has no value on this grid. */
export async function stepPlainly(
  spec: Spec,
  yielder: Yielder,
  onProgress: (fraction: number) => void,
): Promise<Stepped | null> {
  await yielder.pause();
  try {
    const plan = planRun({ ...spec, output: undefined });
    const backends = new BackendChoice(plan, { backend: "cpu", threads: 1 }, yielder);
    await backends.open();
    for (const sweeper of new Set([backends.host(), backends.plain()])) {
      const reference = await stepSequentially(plan, sweeper, yielder, onProgress);
      if (reference) return { spec, space: plan.space, edges: reference.edges, windows: plan.windows.count };
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return null;
}
