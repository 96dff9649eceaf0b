import rounds from "../../../../shaders/fine/rounds.wgsl?raw";
import scanSource from "../../../../shaders/system/scan.wgsl?raw";
import thomasSource from "../../../../shaders/system/thomas.wgsl?raw";
import type { Gpu } from "../../../devices/gpu/device.ts";
import type { KernelDescription } from "../line/description.ts";
import {
  describeRuns,
  fitsWorkgroup,
  runLength,
  runPenalty,
  SCAN_LAYOUT,
  THREAD_COUNTS,
} from "../line/scan-shapes.ts";
import { splitsPasses, thomasPenalty, thomasThreads } from "../line/thomas-shapes.ts";
import type { SystemProgram } from "./program.ts";

/** Thomas's `Saved`, for four species in two-float. */
const SAVED_BYTES = 1116;
/** WGSL promises a thread 8 KiB of private variables, of which the walk and the job take less than 1.5. */
const FREE_PRIVATE_BYTES = 6656;
/** Every run visits its neighbour's first node too, so one of a single node would do much of its work twice. */
const SHORTEST_GOOD_RUN = 2;

/** Block Thomas over storage, a window a thread. It takes any mesh. */
const thomas: KernelDescription<SystemProgram> = {
  threadCounts: (gpu, program, fits) => [thomasThreads(gpu, program, 1, fits)],
  shapePenalty: thomasPenalty,
  inShape(program, threads) {
    const { nodes, periodic } = program.plan.space.mesh;
    const visits = 2 * nodes + 1;
    return {
      description: `block Thomas, ${threads} ${threads === 1 ? "window" : "windows"} a workgroup`,
      sources: [thomasSource],
      constants: { SEGMENTED: periodic, SPLITS_PASSES: splitsPasses(program) },
      lanes: 1,
      tile: threads,
      savedBytes: SAVED_BYTES,
      unitsPerPass: visits,
      grain: splitsPasses(program) ? 1 : visits,
      iterationsPerPass: visits + 4,
    };
  },
};

/** A workgroup steps one window: each thread condenses a run of nodes, and cyclic reduction joins the runs. */
const scan: KernelDescription<SystemProgram> = {
  /** No run may be empty, and the last must hold an end's element as well as its node. */
  threadCounts(gpu, program) {
    const most = 2 ** Math.floor(Math.log2(program.plan.space.mesh.elements));
    const counts = new Set(THREAD_COUNTS.map((threads) => Math.min(threads, most)));
    return [...counts].filter((threads) => fits(gpu, program, threads));
  },

  shapePenalty: ({ adapter }, program, threads) =>
    adapter.software
      ? threads
      : runPenalty(runLength(program, threads), nodeWords(program), SHORTEST_GOOD_RUN),

  inShape: (program, threads) => ({
    ...SCAN_LAYOUT,
    description: describeRuns("block cyclic reduction", threads, runLength(program, threads)),
    sources: [scanSource, rounds],
    constants: { SEGMENTED: true, THREADS: threads, RUN: runLength(program, threads) },
    // Loading and storing the run are counted in every pass too, since a dispatch may hold only one.
    iterationsPerPass: 5 * (runLength(program, threads) + 2) + Math.log2(threads) + 4,
  }),
};

/** The scan has no form with shuffles, so it serves for `subgroup` too. */
export const SYSTEM_KERNELS = { scan, thomas };

/** A `Node` for each species, and an `Eliminated`. */
function nodeWords({ species, statePlanes, parts, trail }: SystemProgram): number {
  return species * (statePlanes + parts + trail + 2 + 2 * species);
}

/** The f32 values that a thread shows the others: its `Trials` and its `Equations`. */
export function shownWords({ species, parts }: SystemProgram): number {
  return species * (4 + parts + (2 * parts + 1 + 3 * species));
}

function fits(gpu: Gpu, program: SystemProgram, threads: number): boolean {
  const formulaWords = program.parts * (program.formula.constantCount + program.timeFormulas.length);
  return (
    fitsWorkgroup(gpu, threads, 4 * shownWords(program)) &&
    4 * (runLength(program, threads) * nodeWords(program) + formulaWords) <= FREE_PRIVATE_BYTES
  );
}
