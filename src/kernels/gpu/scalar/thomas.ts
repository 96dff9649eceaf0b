import source from "../../../../shaders/scalar/thomas.wgsl?raw";
import type { KernelDescription } from "../line/description.ts";
import type { FineProgram } from "../line/program.ts";
import { splitsPasses, thomasPenalty, thomasThreads } from "../line/thomas-shapes.ts";

const LANES = 4;
/** A window's quarter of `Saved`, in two-float. */
const SAVED_BYTES = 136;

/** Thomas's algorithm over storage, four windows a thread. It takes any mesh. Its budget counts visits to nodes. */
export const thomas: KernelDescription<FineProgram> = {
  threadCounts: (gpu, program, fits) => [thomasThreads(gpu, program, LANES, fits)],
  shapePenalty: thomasPenalty,
  inShape(program, threads) {
    const { space, recordings } = program.plan;
    const { nodes } = space.mesh;
    const splits = splitsPasses(program);
    // A dispatch that holds part of a pass may hold all of a recording's columns.
    const recorded = recordings.reduce((sum, { entries }) => sum + 4 + (splits ? nodes : entries.length), 0);
    return {
      description: `vec4f Thomas, ${LANES * threads} windows a workgroup`,
      sources: [source],
      constants: { DIRECT: program.isDirect, SPLITS_PASSES: splits },
      lanes: LANES,
      tile: threads,
      savedBytes: SAVED_BYTES,
      unitsPerPass: nodes,
      grain: splits ? 1 : nodes,
      iterationsPerPass: nodes + 10 + recorded,
    };
  },
};
