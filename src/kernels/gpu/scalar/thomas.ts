import source from "../../../../shaders/scalar/thomas.wgsl?raw";
import type { KernelDescription } from "../line/description.ts";
import type { FineProgram } from "../line/program.ts";
import { splitsPasses, thomasPenalty, thomasThreads } from "../line/thomas-shapes.ts";

const LANES = 4;
/** A window's quarter of `Saved`, in two-float. */
const SAVED_BYTES = 136;

/** Thomas's algorithm over storage, four windows a thread. It takes any mesh. Its budget counts visits to nodes. */
export const thomas: KernelDescription<FineProgram> = {
  sources: [source],
  lanes: LANES,
  savedBytes: SAVED_BYTES,
  tile: (threads) => threads,
  constants: (program) => ({ DIRECT: program.isDirect, SPLITS_PASSES: splitsPasses(program) }),

  budgetUnit(program) {
    const { nodes } = program.plan.space.mesh;
    // A dispatch that holds part of a pass may hold all of a recording's columns.
    const recorded = program.plan.recordings.reduce(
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
  shapePenalty: thomasPenalty,
  describe: (_, threads) => `vec4f Thomas, ${LANES * threads} windows a workgroup`,
};
