// What the kernels share in which one thread steps whole windows, with their state in storage.
import type { Gpu } from "../../../devices/gpu/device.ts";
import { mostSteps } from "../groups.ts";
import type { FineProgram } from "./program.ts";

/** The threads that run in step: a GPU's warp, and the vector registers of each software adapter. */
const WIDTH = { hardware: 32, swiftShader: 4, otherSoftware: 8 };
/** Past this many nodes one pass could outlast a slice. Stopping in mid-pass is slower to compile and to run. */
const WHOLE_PASS_NODES = 2 ** 12 + 1;
/** So few windows leave most lanes empty. With this much work in each, a scan repays its compilation. */
const SPARSE = { windows: 8, nodeSteps: 2 ** 19 };

/** As wide as the device's vectors, unless the windows are too few or too large to fill that. */
export function thomasThreads(
  { adapter }: Gpu,
  { plan }: FineProgram,
  lanes: number,
  fits: (threads: number) => boolean,
): number {
  const isSwiftShader = /swiftshader/i.test(adapter.architecture + adapter.description);
  let threads = WIDTH[adapter.software ? (isSwiftShader ? "swiftShader" : "otherSoftware") : "hardware"];
  const isHalfEmpty = (): boolean => threads > WIDTH.otherSoftware && lanes * threads >= 2 * plan.jobs.length;
  while (threads > 1 && (isHalfEmpty() || !fits(threads))) threads /= 2;
  return threads;
}

export function splitsPasses({ plan }: FineProgram): boolean {
  return plan.space.mesh.nodes > WHOLE_PASS_NODES;
}

/** A GPU has far more threads than a run has windows. A CPU has not, and compiles these kernels fastest. */
export function thomasPenalty({ adapter }: Gpu, { plan: { space, jobs } }: FineProgram): number {
  const isSparse = jobs.length <= SPARSE.windows && space.mesh.nodes * mostSteps(jobs) >= SPARSE.nodeSteps;
  return adapter.software && !isSparse ? 0 : Number.MAX_VALUE;
}
