import { canCompile } from "../../codegen/index.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import { GeneralLine } from "../../space/line/general-line.ts";
import { ScalarLine } from "../../space/line/scalar-line.ts";
import { Plane } from "../../space/plane/plane.ts";
import type { Propagator } from "../../stepping/propagator.ts";
import { PlainSweeper } from "../plain.ts";
import type { TunedKernel } from "./kernel.ts";
import { planeKernel } from "./plane/index.ts";
import { Programs } from "./programs.ts";
import { scalarKernel } from "./scalar/index.ts";
import { systemKernel } from "./system/index.ts";
import { TunedSweeper } from "./tuned-sweeper.ts";

/** The tuned sweeper that takes this run. Null if no kernel does, or if its code cannot be compiled here. */
export function tunedCpuSweeper(plan: RunPlan, threads?: number): Propagator | null {
  const kernel = canCompile() ? kernelFor(plan) : null;
  const programs = kernel && Programs.of(kernel, plan);
  return programs && new TunedSweeper(plan, programs, threads);
}

/** The fastest float64 sweeper for this run. */
export function createCpuSweeper(plan: RunPlan, threads?: number): Propagator {
  return tunedCpuSweeper(plan, threads) ?? new PlainSweeper(plan);
}

function kernelFor(plan: RunPlan): TunedKernel | null {
  const { space } = plan;
  if (space instanceof ScalarLine) return scalarKernel({ ...plan, space, spaces: [space] });
  if (space instanceof GeneralLine) return systemKernel(space.equation, plan.windows);
  if (space instanceof Plane) return planeKernel(space.equation, plan.windows);
  return null;
}
