import source from "../../../../shaders/fine/thomas.wgsl?raw";
import type { Gpu } from "../../../gpu/device.ts";
import type { FineProgram } from "../fine-program.ts";
import { SAVED_BYTES } from "../layouts.ts";
import { recordingsOf } from "../recorder.ts";
import { type KernelDescription, LAST_RESORT } from "./description.ts";

const LANES = 4;
/** The threads that run in step: a GPU's warp, and the vector registers of each software adapter. */
const WIDTH = { hardware: 32, swiftShader: 4, otherSoftware: 8 };
/** Past this many nodes one pass could outlast a slice. Stopping in mid-pass is slower to compile and to run. */
const WHOLE_PASS_NODES = 2 ** 12 + 1;
/** So few windows leave most lanes empty. With this much work in each, a scan repays its compilation. */
const SPARSE = { windows: 8, nodeSteps: 2 ** 19 };

/** Thomas's algorithm over storage, four windows a thread. It takes any mesh. Its budget counts visits to nodes. */
export const thomas: KernelDescription<FineProgram> = {
  sources: [source],
  lanes: LANES,
  savedBytes: SAVED_BYTES.thomas,
  tile: (threads) => threads,
  constants: (program) => ({ DIRECT: program.isDirect, SPLITS_PASSES: splitsPasses(program) }),

  budgetUnit(program) {
    const { nodes } = program.plan.space.mesh;
    // A dispatch that holds part of a pass may hold all of a recording's columns.
    const recorded = recordingsOf(program.plan).reduce(
      (sum, { entries }) => sum + 4 + (splitsPasses(program) ? nodes : entries.length),
      0,
    );
    return {
      unitsPerPass: nodes,
      grain: splitsPasses(program) ? 1 : nodes,
      iterationsPerPass: nodes + 10 + recorded,
      passesPerStep: program.isDirect ? 1 : 4,
    };
  },

  threadCounts: (gpu, program, fits) => [thomasThreads(gpu, program, LANES, fits)],

  /** A GPU has far more threads than a run has windows. A CPU has not, and compiles this kernel fastest. */
  shapePenalty({ adapter }, { plan: { space, windows } }) {
    const isSparse =
      windows.count <= SPARSE.windows && space.mesh.nodes * windows.stepsPerWindow >= SPARSE.nodeSteps;
    return adapter.software && !isSparse ? 0 : LAST_RESORT;
  },

  describe: (_, threads) => `vec4f Thomas, ${LANES * threads} windows a workgroup`,
};

/** As wide as the device's vectors, unless the windows are too few or too large to fill that. */
export function thomasThreads(
  { adapter }: Gpu,
  { plan }: FineProgram,
  lanes: number,
  fits: (threads: number) => boolean,
): number {
  const isSwiftShader = /swiftshader/i.test(adapter.architecture + adapter.description);
  let threads = WIDTH[adapter.software ? (isSwiftShader ? "swiftShader" : "otherSoftware") : "hardware"];
  const isHalfEmpty = (): boolean =>
    threads > WIDTH.otherSoftware && lanes * threads >= 2 * plan.windows.count;
  while (threads > 1 && (isHalfEmpty() || !fits(threads))) threads /= 2;
  return threads;
}

export function splitsPasses({ plan }: FineProgram): boolean {
  return plan.space.mesh.nodes > WHOLE_PASS_NODES;
}
