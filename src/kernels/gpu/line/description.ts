import type { Gpu } from "../../../devices/gpu/device.ts";

/** How a kernel counts the budget of a dispatch. A pass is one correction of every node of a window. */
export interface BudgetUnit {
  unitsPerPass: number;
  /** A dispatch's budget must be a multiple of this. */
  grain: number;
  /** A thread's loop iterations in a pass, counting each loop's last test as one. */
  iterationsPerPass: number;
  /** The passes to allow for a step. Too many cost little: a dispatch that finds its windows finished ends at once. */
  passesPerStep: number;
}

/** All that the host knows of a fine kernel. `threads` is always those of a workgroup. */
export interface KernelDescription<Program> {
  /** A feature that the device must have, and the directives that then open the shader. */
  needs?: { feature: GPUFeatureName; directives: string };
  /** Its own WGSL, which follows the program's, and defines `main`. */
  sources: string[];
  /** The windows in a `Lanes` value. */
  lanes: 1 | 4;
  /** The bytes that a window keeps in `saved` between dispatches. */
  savedBytes: number;
  /** The `Lanes` values of a workgroup, which lie interleaved in the buffers: `TILE` in the shaders. */
  tile(threads: number): number;
  /** What else its sources expect to be defined. */
  constants(program: Program, threads: number): Record<string, number | boolean>;
  budgetUnit(program: Program, threads: number): BudgetUnit;
  /** The workgroup sizes worth trying; none if it cannot run the program. `fits` says if the buffers hold a tile. */
  threadCounts(gpu: Gpu, program: Program, fits: (threads: number) => boolean): number[];
  /** A first guess at its rank among all kernels' shapes: from 0, the likeliest to be fastest, to `LAST_RESORT`. */
  shapePenalty(gpu: Gpu, program: Program, threads: number): number;
  /** In words, for the result. */
  describe(program: Program, threads: number): string;
}

export const LAST_RESORT: number = Number.MAX_VALUE;
