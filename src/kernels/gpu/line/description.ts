import type { Gpu } from "../../../devices/gpu/device.ts";
import type { KernelShape } from "../../../devices/gpu/kernel-choice.ts";
import type { Kernel } from "../../../stepping/engine.ts";
import type { Constants } from "../assemble.ts";

export type FineShape = KernelShape<Exclude<Kernel, "auto">>;

/** All that the host knows of a kernel on a line. `threads` is always those of a workgroup. */
export interface KernelDescription<Program> {
  /** A feature that the device must have, and the directives that then open the shader. */
  needs?: { feature: GPUFeatureName; directives: string };
  /** The workgroup sizes worth trying; none if it cannot run the program. `fits` says if the buffers hold a tile. */
  threadCounts(gpu: Gpu, program: Program, fits: (threads: number) => boolean): number[];
  /** A first guess at its rank among all kernels' shapes: 0 for the likeliest to be fastest. */
  shapePenalty(gpu: Gpu, program: Program, threads: number): number;
  inShape(program: Program, threads: number): ShapedKernel;
}

/** A kernel with one program and one size of workgroup. A pass is one correction of every node of a window. */
export interface ShapedKernel {
  /** In words, for the result. */
  description: string;
  /** The WGSL that follows the program's and defines `main`, and what else that expects to be defined. */
  sources: string[];
  constants: Constants;
  /** The windows in a `Lanes` value, and the `Lanes` values of a workgroup, which lie interleaved in the buffers. */
  lanes: 1 | 4;
  tile: number;
  /** The bytes that a window keeps in `saved` between dispatches. */
  savedBytes: number;
  /** What a pass takes of a dispatch's budget, which must be a multiple of `grain`. */
  unitsPerPass: number;
  grain: number;
  /** A thread's loop iterations in a pass, counting each loop's last test as one. */
  iterationsPerPass: number;
}
