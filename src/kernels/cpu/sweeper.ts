import { canCompile } from "../../codegen/index.ts";
import type { Discretisation } from "../../space/discretisation.ts";
import { GeneralLine } from "../../space/line/general-line.ts";
import { Plane } from "../../space/plane/plane.ts";
import type { Propagator, Workload } from "../../stepping/propagator.ts";
import { PlainSweeper } from "../plain.ts";
import type { TunedKernel } from "./kernel.ts";
import { lineKernel } from "./line/index.ts";
import { planeKernel } from "./plane/index.ts";
import { Programs } from "./programs.ts";
import { TunedSweeper } from "./tuned-sweeper.ts";

const kernels = new WeakMap<Discretisation, TunedKernel | null>();

/** The tuned sweeper that takes this workload. Null if no kernel does, or if its code cannot be compiled here. */
export function tunedCpuSweeper(workload: Workload, threads?: number): Propagator | null {
  const { spaces } = workload;
  if (!canCompile() || !kernelFor(spaces[0])) return null;
  const programs = new Programs(workload, (set) => kernelFor(spaces[set]) as TunedKernel);
  return programs.program(0, programs.lanes) && new TunedSweeper(workload, programs, threads);
}

/** The fastest float64 sweeper for this workload. */
export function createCpuSweeper(workload: Workload, threads?: number): Propagator {
  return tunedCpuSweeper(workload, threads) ?? new PlainSweeper(workload);
}

/** Null for a discretisation that no kernel takes. */
export function kernelFor(space: Discretisation): TunedKernel | null {
  if (!kernels.has(space)) {
    const isLine = space instanceof GeneralLine;
    kernels.set(
      space,
      isLine ? lineKernel(space.equation) : space instanceof Plane ? planeKernel(space.equation) : null,
    );
  }
  return kernels.get(space) as TunedKernel | null;
}
