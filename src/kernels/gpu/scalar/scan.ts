import rounds from "../../../../shaders/fine/rounds.wgsl?raw";
import exchangeMemory from "../../../../shaders/scalar/exchange-memory.wgsl?raw";
import exchangeSubgroup from "../../../../shaders/scalar/exchange-subgroup.wgsl?raw";
import source from "../../../../shaders/scalar/scan.wgsl?raw";
import segment from "../../../../shaders/scalar/segment.wgsl?raw";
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
import type { ScalarProgram } from "./program.ts";

/** A CPU pays for every barrier in every thread, so each doubling of them doubles its time or worse. */
const SOFTWARE_SHAPES = 2;
/** A longer run takes too long to compile. */
const LONGEST_RUN = 41;
/** The shader holds a copy of the formula for each node of a run. This bounds their operations together. */
const LARGEST_FORMULAS = 40_000;

/** How the threads of a workgroup pass their segments to one another. */
interface Exchange {
  name: string;
  source: string;
  /** Of workgroup memory. */
  bytesPerThread: number;
  iterationsPerPass(threads: number): number;
}

/** A workgroup steps one window, and each thread keeps a run of its nodes in registers. The budget counts passes. */
export const scan: KernelDescription<ScalarProgram> = describeScan({
  name: "workgroup scan",
  source: exchangeMemory,
  bytesPerThread: 32,
  iterationsPerPass: () => 3,
});

/** The same, with shuffles in the place of most barriers. */
export const subgroup: KernelDescription<ScalarProgram> = {
  ...describeScan({
    name: "subgroup scan",
    source: exchangeSubgroup,
    bytesPerThread: 8,
    iterationsPerPass: (threads) => 12 + threads / 4,
  }),
  needs: { feature: "subgroups", directives: "enable subgroups;\ndiagnostic(off, subgroup_uniformity);" },
};

function describeScan(exchange: Exchange): KernelDescription<ScalarProgram> {
  return {
    threadCounts(gpu, program) {
      const counts = THREAD_COUNTS.filter((threads) => fits(gpu, program, exchange, threads));
      return gpu.adapter.software ? counts.slice(0, SOFTWARE_SHAPES) : counts;
    },

    shapePenalty: ({ adapter }, program, threads) =>
      adapter.software ? threads : runPenalty(runLength(program, threads), nodeWords(program)),

    inShape(program, threads) {
      const { space, recordings } = program.plan;
      const run = runLength(program, threads);
      return {
        ...SCAN_LAYOUT,
        description: describeRuns(exchange.name, threads, run),
        sources: [segment, exchange.source, source, rounds],
        constants: {
          DIRECT: false,
          THREADS: threads,
          RUN: run,
          LAST_PLACE: (space.system.nodes - 1) % run,
          GROUP: 2 ** Math.floor(Math.log2(threads) / 2),
          GROUPS: 2 ** Math.ceil(Math.log2(threads) / 2),
        },
        iterationsPerPass: exchange.iterationsPerPass(threads) + recordings.length + 1,
      };
    },
  };
}

/** The f32 values of a node that are live at once. They grow with the precision and the order. */
function nodeWords({ plan: { space }, statePlanes, parts, trail, isForced }: ScalarProgram): number {
  const { terms, advects, system } = space;
  const node = statePlanes + parts + trail;
  const masses = system.isUniform ? 0 : (isForced ? 2 : 1) * (1 + system.massCoupling);
  const site = parts * ((advects ? 2 : 1) + masses + terms.space.length) + (terms.fixedSlope ? 3 : 0);
  const sample = 2 + parts;
  const row = terms.fixedSlope ? 2 : 4;
  return node + site + sample + row;
}

function fits(gpu: Gpu, program: ScalarProgram, exchange: Exchange, threads: number): boolean {
  const run = runLength(program, threads);
  // A thread shows its neighbours a `Contribution` from each end of its run.
  const contributionBytes = 4 * (3 + program.parts);
  return (
    fitsWorkgroup(gpu, threads, 2 * contributionBytes + exchange.bytesPerThread) &&
    (threads === THREAD_COUNTS[0] || threads <= program.plan.space.system.nodes) &&
    run <= LONGEST_RUN &&
    run * program.formula.cost <= LARGEST_FORMULAS
  );
}
